"""What callers send about unit prices."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact
from yakkan.core.fields import Area, Count, Flag, Model, Name, Text, YearMonth, number
from yakkan.rates.inputs import (
    Input,
    InputKey,
    Kind,
    half_hours_in,
    read_import_price,
    read_rate_figure,
    read_trade_figure,
    read_yen_figure,
    spread,
)
from yakkan.terms.unit_prices import SeriesName

MAX_INPUTS = 1000
MAX_MONTHS = 60

ImportPrice = Annotated[Exact, number(read_import_price)]
TradeFigure = Annotated[Exact, number(read_trade_figure)]
YenFigure = Annotated[Exact, number(read_yen_figure)]
RateFigure = Annotated[Exact, number(read_rate_figure)]


class AdjustmentRequest(Model):
    terms: Name
    month: YearMonth = Field(description="The month that the unit price applies to.")
    crude: ImportPrice = Field(description="Yen a kilolitre, averaged over the window.")
    lng: ImportPrice = Field(description="Yen a tonne.")
    coal: ImportPrice = Field(description="Yen a tonne.")
    area: Area | None = None
    plan: Name | None = None


class _Given(Model):
    kind: Kind
    origin: Text = Field(description="Where the figures were found.")
    confirmed: Flag = Field(False, description="The figures are right, however unlikely they look.")

    def inputs(self) -> list[Input]:
        figures = {name: value for name, value in self if value is not None and name != "half_hours"}
        kind, origin, confirmed = (figures.pop(name) for name in ("kind", "origin", "confirmed"))
        subject = figures.pop("series", "") or figures.pop("area", "")
        first = figures.pop("month", None) or figures.pop("first_month")
        key = InputKey(kind, subject, first, figures.pop("last_month", first))
        programme = figures.pop("programme", None)
        return list(spread(Input(key, figures, origin, programme, confirmed)))

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        self.inputs()
        return self


class ImportPrices(_Given):
    kind: Literal["import_prices"]
    first_month: YearMonth
    last_month: YearMonth
    crude: ImportPrice
    lng: ImportPrice
    coal: ImportPrice


class Trade(_Given):
    """A month's imports: quantities in kilolitres or tonnes, values in thousands of yen."""

    kind: Literal["trade"]
    month: YearMonth
    crude_quantity: TradeFigure
    crude_value: TradeFigure
    lng_quantity: TradeFigure
    lng_value: TradeFigure
    coal_quantity: TradeFigure
    coal_value: TradeFigure


class Spot(_Given):
    """A month's JEPX area price: its `mean`, or the `total` of its prices over so many `half_hours`."""

    kind: Literal["spot"]
    area: Area
    month: YearMonth
    mean: YenFigure | None = None
    total: YenFigure | None = None
    half_hours: Count | None = None

    @model_validator(mode="after")
    def _is_whole_month(self) -> Self:
        if (self.mean is None) == (self.total is None) or (self.total is None) != (self.half_hours is None):
            raise ValueError("give either mean, or total and half_hours")
        if self.half_hours not in (None, whole := half_hours_in(self.month)):
            raise ValueError(f"half_hours must be {whole} for {self.month}; part of a month is not averaged")
        return self


class Cost(_Given):
    kind: Literal["cost"]
    series: SeriesName
    first_month: YearMonth
    last_month: YearMonth
    cost: YenFigure


class Band(_Given):
    kind: Literal["band"]
    series: SeriesName
    month: YearMonth
    last_month: YearMonth | None = None
    bottom: YenFigure
    top: YenFigure


class StatedRate(_Given):
    """The levy, a subsidy, another utility's unit, or a retailer's own unit stated outright."""

    kind: Literal["rate"]
    series: SeriesName
    month: YearMonth
    last_month: YearMonth | None = None
    value: RateFigure
    programme: Text | None = None


AnyInput = Annotated[ImportPrices | Trade | Spot | Cost | Band | StatedRate, Field(discriminator="kind")]


class InputsRequest(Model):
    inputs: tuple[AnyInput, ...] = Field(min_length=1, max_length=MAX_INPUTS)
    reason: Text | None = Field(None, description="Why stored figures are corrected. Without it, none is.")
    dry_run: Flag = False


class HoldsRequest(Model):
    ids: tuple[Text, ...] = Field(min_length=1, max_length=MAX_INPUTS)
    decision: Literal["confirm", "discard"]


class _Months(Model):
    month: YearMonth | None = None
    last_month: YearMonth | None = Field(None, description="With `month`, a run of months.")

    @property
    def months(self) -> list[Month]:
        return list(self.month.through(self.last_month or self.month)) if self.month else []

    @model_validator(mode="after")
    def _is_a_run(self) -> Self:
        first, last = self.month, self.last_month
        if last and not (first and first <= last < first.plus(MAX_MONTHS)):
            raise ValueError(f"give month and last_month in that order, spanning at most {MAX_MONTHS} months")
        return self


class PublicationRequest(_Months):
    """With no month: every month that the inputs feed, and what last, this and next month wait for."""

    terms: tuple[Name, ...] = Field((), max_length=MAX_INPUTS, description="By default, all.")
    dry_run: Flag = False
    reason: Text | None = Field(None, description="Why published units are corrected. Without it, none is.")

    @model_validator(mode="after")
    def _correction_is_deliberate(self) -> Self:
        if self.reason and not self.month:
            raise ValueError("a correction needs its month as well as its reason")
        return self


class RatesQuery(_Months):
    """With no month: the thirteen months up to the retailer's latest unit price."""

    area: Area | None = None


class NoticeQuery(Model):
    format: Literal["html", "csv"] = "html"
    area: Area | None = None
