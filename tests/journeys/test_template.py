"""Rules that every function, route and store in template.yaml must keep, including those added later."""

import pytest

from infra.local.template import resources_of
from tests.support.lambdas import FUNCTIONS, POLICIES, ROLES, TEMPLATE, cold_start, events, listed

QUEUES = resources_of(TEMPLATE, "AWS::SQS::Queue")


def access(event):
    auth = TEMPLATE["Resources"]["Api"]["Properties"]["Auth"] | event.get("Auth", {})
    if auth.get("Authorizer") == "AWS_IAM":
        # Otherwise SAM has API Gateway invoke the function with the caller's own credentials.
        assert auth.get("InvokeRole") == "NONE"
        assert not auth["ApiKeyRequired"]
        return "operator"
    return "partner" if auth["ApiKeyRequired"] else "open"


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_template_guards_each_route_as_its_code_declares(function, mocked_stack):
    handler = cold_start(FUNCTIONS[function]["CodeUri"].removeprefix("functions/"))
    declared = {(route.method, route.path, route.access) for route in getattr(handler, "routes", [])}
    preflights = {("OPTIONS", path, "open") for _, path, who in declared if who == "partner"}
    deployed = {(each["Method"].upper(), each["Path"], access(each)) for each in events(function, "Api")}
    assert deployed == declared | preflights


def test_no_two_functions_share_a_role():
    roles = [function["Role"]["Fn::GetAtt"][0] for function in FUNCTIONS.values()]
    assert len(set(roles)) == len(roles)


@pytest.mark.parametrize("role", ROLES)
def test_a_role_names_each_action_and_resource_and_cannot_scan(role):
    shared = [POLICIES[each["Ref"]] for each in ROLES[role].get("ManagedPolicyArns", [])]
    for policy in (*shared, *ROLES[role].get("Policies", [])):
        for statement in policy["PolicyDocument"]["Statement"]:
            assert not any("*" in each or each == "dynamodb:Scan" for each in listed(statement["Action"]))
            assert "*" not in listed(statement["Resource"])


@pytest.mark.parametrize("table", resources_of(TEMPLATE, "AWS::DynamoDB::Table"))
def test_a_table_is_encrypted_recoverable_and_outlives_the_stack(table):
    resource = TEMPLATE["Resources"][table]
    assert resource["DeletionPolicy"] == resource["UpdateReplacePolicy"] == "Retain"
    assert resource["Properties"]["SSESpecification"]["SSEEnabled"]
    assert resource["Properties"]["PointInTimeRecoverySpecification"]["PointInTimeRecoveryEnabled"]


@pytest.mark.parametrize("queue", QUEUES)
def test_a_queue_is_encrypted(queue):
    assert QUEUES[queue]["SqsManagedSseEnabled"]


@pytest.mark.parametrize("function", [name for name in FUNCTIONS if events(name, "SQS")])
def test_a_worker_is_bounded_and_its_queue_fits_it(function):
    timeout = (TEMPLATE["Globals"]["Function"] | FUNCTIONS[function])["Timeout"]
    for event in events(function, "SQS"):
        queue = QUEUES[event["Queue"]["Fn::GetAtt"][0]]
        dead_letters = QUEUES[queue["RedrivePolicy"]["deadLetterTargetArn"]["Fn::GetAtt"][0]]
        assert queue["VisibilityTimeout"] >= 6 * timeout
        assert dead_letters["MessageRetentionPeriod"] > queue["MessageRetentionPeriod"]
        assert event["FunctionResponseTypes"] == ["ReportBatchItemFailures"]
        assert event["ScalingConfig"]["MaximumConcurrency"]


@pytest.mark.parametrize("function", [name for name in FUNCTIONS if events(name, "ScheduleV2")])
def test_a_schedule_runs_in_japan_and_leaves_room_for_a_second_stack(function):
    for event in events(function, "ScheduleV2"):
        assert (event["ScheduleExpressionTimezone"], event["OmitName"]) == ("Asia/Tokyo", True)


@pytest.mark.parametrize("alarm", resources_of(TEMPLATE, "AWS::CloudWatch::Alarm"))
def test_an_alarm_tells_someone(alarm):
    assert TEMPLATE["Resources"][alarm]["Properties"]["AlarmActions"] == [{"Ref": "Alarms"}]
