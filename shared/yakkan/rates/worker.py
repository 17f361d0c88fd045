"""The publishing function: operators' routes, and the run that the schedule starts."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from yakkan.platform.http.handler import HttpHandler
from yakkan.platform.telemetry import log_fault, logger, publish_counts
from yakkan.rates.request import PublicationRequest
from yakkan.rates.routes import operator as publishing
from yakkan.rates.use_cases.publication import publish


class PublishingHandler(HttpHandler):
    """Any event that is not from API Gateway starts the scheduled run, and gets its report."""

    def __init__(self, needs: publishing.Publishing) -> None:
        super().__init__()
        self._needs = needs
        self.serve(publishing.routes, needs)

    def __call__(self, event: dict[str, Any], context: LambdaContext) -> dict[str, Any]:
        if isinstance(event, dict) and "requestContext" in event:
            return super().__call__(event, context)
        logger.set_correlation_id(getattr(context, "aws_request_id", None))
        needs = self._needs
        try:
            report = publish(PublicationRequest(), needs.terms(), needs.ledger("schedule"), needs.watched)
        except Exception as error:
            log_fault(error)
            raise
        units = report["units"]
        overdue = [unit for unit in units if unit.get("overdue")]
        differing = [unit for unit in units if unit["outcome"] == "differs" and self._watches(unit["series"])]
        for unit in (*overdue, *differing):
            fields = {name: unit.get(name) for name in ("series", "month", "waits_for")}
            logger.warning("overdue" if unit.get("overdue") else "differs", extra=fields)
        if unknown := report["unknown_watched_terms"]:
            logger.warning("unknown_watched_terms", terms=unknown)
        logger.info("publication", extra=report["counts"])
        publish_counts(
            {
                "UnitsPublished": report["counts"]["published"],
                "UnitsOverdue": len(overdue) + len(unknown),
                "DecisionsWaiting": len(differing) + len(report["held"]),
            }
        )
        return report

    def _watches(self, series: str) -> bool:
        return not self._needs.watched or series.partition(".")[0] in self._needs.watched
