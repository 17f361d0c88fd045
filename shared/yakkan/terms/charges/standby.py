"""Reserve power, backup for own generation, and demand over the contract."""

from typing import ClassVar, Literal

from pydantic import Field

from yakkan.core.exact import Exact
from yakkan.core.fields import Name, Percent, Quantity, Text
from yakkan.terms.charges.charge import Charge
from yakkan.terms.common import TariffPrice


class Reserve(Charge):
    """The base charge of a reserve line. Its energy is priced with the regular supply's."""

    only_one_a_plan: ClassVar = True
    needs_size_in_kw: ClassVar = True
    settled: ClassVar = "on_leaving"
    contract_field: ClassVar = "reserve"

    kind: Literal["reserve"]
    code: Name = "reserve_base"
    label: Text = "予備電力 基本料金"
    other_voltage_loss: Percent | None = Field(None, description="Corrects a reserve at another voltage.")

    def reserve_loss_percent(self) -> Exact:
        return self.other_voltage_loss or 0


class Backup(Charge):
    """Supply while the customer's own generator is down. `clause` is that of its base charge."""

    once_a_bill: ClassVar = True
    only_one_a_plan: ClassVar = True
    needs_size_in_kw: ClassVar = True
    needs_demand: ClassVar = True
    needs_power_factor: ClassVar = True
    settled: ClassVar = "on_leaving"
    contract_field: ClassVar = "backup"

    kind: Literal["backup"]
    code: Name = "backup"
    label: Text = "自家発補給電力"
    energy_clause: Text = Field(description="The provision for its energy charge.")
    power_factor_reference: Percent = 85


class Excess(Charge):
    """Demand over the contract power, for regular supply and for backup."""

    once_a_bill: ClassVar = True
    only_one_a_plan: ClassVar = True
    needs_size_in_kw: ClassVar = True
    needs_demand: ClassVar = True
    needs_power_factor: ClassVar = True

    kind: Literal["excess"]
    code: Name = "excess"
    label: Text = "契約超過金"
    price: TariffPrice
    times: Quantity = Field(description="The multiple of `price` for each kW over.")
    power_factor_reference: Percent = 85
