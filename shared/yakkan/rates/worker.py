"""The publishing function: operators' routes, and the run that the schedule starts."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from yakkan.platform.http.handler import HttpHandler
from yakkan.platform.telemetry import log_fault, logger, publish_counts
from yakkan.rates.request import PublicationRequest
from yakkan.rates.routes import operator as publishing
from yakkan.rates.use_cases.publication import publish


class PublishingHandler(HttpHandler):
    """Serves the operators' routes. Any other event starts the scheduled run, and gets its report."""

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
            report = publish(PublicationRequest(), needs.terms(), needs.workspace("schedule"), needs.watched)
        except Exception as error:
            log_fault(error)
            raise
        overdue = [unit for unit in report.waiting if unit.overdue]
        differing = [
            each for each in report.settled if each.outcome == "differs" and self._watches(each.series)
        ]
        for unit in overdue:
            logger.warning("overdue", series=unit.series, month=unit.month, waits_for=unit.waits_for)
        for each in differing:
            logger.warning("differs", series=each.series, month=each.month)
        if unknown := report.unknown_watched_terms:
            logger.warning("unknown_watched_terms", terms=unknown)
        logger.info("publication", extra=report.counts.document())
        publish_counts(
            {
                "UnitsPublished": report.counts.published,
                "UnitsOverdue": len(overdue) + len(unknown),
                "DecisionsWaiting": len(differing) + len(report.held),
            }
        )
        return report.document()

    def _watches(self, series: str) -> bool:
        return not self._needs.watched or series.partition(".")[0] in self._needs.watched
