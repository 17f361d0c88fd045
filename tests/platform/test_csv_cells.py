import pytest

from yakkan.platform.spreadsheets.csv_cells import as_text, not_a_formula


@pytest.mark.parametrize("guard", [as_text, not_a_formula])
@pytest.mark.parametrize("text", ["=1+1", " =1+1", "+1", "-1", "@A1", "＝1", "−1", "\tx", "\rx"])
def test_the_start_of_a_formula_is_marked_as_text(guard, text):
    assert guard(text) == f"'{text}"


@pytest.mark.parametrize("text", ["00123", "1-2", "1E5", "123456789012"])
def test_only_as_text_marks_what_would_become_another_number(text):
    assert (as_text(text), not_a_formula(text)) == (f"'{text}", text)


@pytest.mark.parametrize("text", [None, "", "123", "燃料費調整単価", "a=b"])
def test_other_text_is_left_alone(text):
    assert as_text(text) == not_a_formula(text) == text
