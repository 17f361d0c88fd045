import pytest

from yakkan.platform import sqs


class Queue:
    """Refuses the message "b" so many times."""

    def __init__(self, refusals=0):
        self.refusals, self.batches = refusals, []

    def send_message_batch(self, QueueUrl, Entries):
        failed = [each for each in Entries if each["MessageBody"] == "b" and self.refusals]
        self.refusals -= len(failed)
        self.batches.append([each["MessageBody"] for each in Entries if each not in failed])
        return {"Failed": [{"Id": each["Id"], "Code": "InternalError"} for each in failed]}


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(sqs, "RETRY_PAUSES", (0, 0, 0))


@pytest.mark.parametrize(
    ("bodies", "sizes"), [(["a"] * 21, [10, 10, 1]), (["電" * 150_000] * 3, [2, 1]), ([], [])]
)
def test_a_batch_holds_ten_messages_and_a_mebibyte(bodies, sizes):
    sqs.send_all(queue := Queue(), "url", bodies)
    assert [len(batch) for batch in queue.batches] == sizes


def test_only_the_refused_message_is_sent_again():
    sqs.send_all(queue := Queue(refusals=1), "url", "abc")
    assert queue.batches == [["a", "c"], ["b"]]


def test_a_message_that_is_always_refused_is_not_dropped_in_silence():
    with pytest.raises(sqs.NotSent, match="InternalError"):
        sqs.send_all(Queue(refusals=3), "url", "abc")
