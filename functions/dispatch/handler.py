import os

from yakkan.apps.environment import table
from yakkan.billing.store import Runs
from yakkan.billing.store.run_queue import SqsRowQueue
from yakkan.billing.worker.dispatcher import Dispatcher
from yakkan.platform import aws

row_queue = SqsRowQueue(
    aws.client("s3"), os.environ["RUNS_BUCKET"], aws.client("sqs"), os.environ["BILLING_QUEUE"]
)
handler = Dispatcher(Runs(table("RUNS_TABLE")), row_queue, os.environ["DISPATCH_QUEUE"])
