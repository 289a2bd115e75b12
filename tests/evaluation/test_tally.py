import random

import pytest

from dialogue.evaluation.estimates import Ratio, proportion
from dialogue.evaluation.outcome import CaseOutcome, Familiarity, Task, find_depth, find_slips
from dialogue.evaluation.page import to_html
from dialogue.evaluation.report import Report, figure_rows, to_json
from dialogue.evaluation.tally import WORST_CASES, tally_by_task


def spelled(word, answers, probability, *, familiarity=Familiarity.NEW, error=""):
    first = answers[0] if answers else ""
    return CaseOutcome(
        task=Task.SPELL,
        familiarity=familiarity,
        given=word.upper(),
        expected=word,
        answer=first,
        probability=probability,
        depth=find_depth(answers, [word]),
        letters=find_slips([word], first),
        error=error,
    )


OUTCOMES = [
    spelled("kit", ["kit"], 0.9, familiarity=Familiarity.KNOWN),
    spelled("kate", ["cate", "cate", "cait", "kate"], 0.9),
    spelled("kym", ["cim"], 0.3),
    spelled("zo", [], None, error="no such phone"),
]


def test_figures_worked_out_by_hand():
    (task,) = to_json(Report("in.txt", {}, tally_by_task(OUTCOMES)))["tasks"]
    assert [task[group]["items"] for group in ("all", "known", "new")] == [4, 1, 3]
    figures = task["all"]
    assert [figures["top"][k]["value"] for k in ("1", "2", "3", "30")] == [0.25, 0.25, 0.5, 0.5]
    assert (figures["refused"], figures["mean_depth"]["value"]) == (1, 2)
    assert figures["letter_error"]["value"] == round((0 + 1 + 2 + 2) / 12, 4)
    assert figures["calibration_error"] == round((abs(1.8 - 1) + 0.3) / 3, 4)
    assert "phone_error" not in figures
    assert task["confusions"]["letters"][0] == {"expected": "k", "given": "c", "times": 2}
    assert [case["expected"] for case in task["worst"]] == ["zo", "kym", "kate"]


def test_a_group_with_no_words_is_not_shown():
    rows = dict(figure_rows(tally_by_task(OUTCOMES[:1])[Task.SPELL]))
    assert rows["top 1"] == [("100.0%", "20.7–100.0")]
    assert "refused" not in rows


def test_the_json_field_known_holds_every_word_that_is_not_new():
    outcomes = [spelled(it.value, ["x"], 0.5, familiarity=it) for it in Familiarity]
    (task,) = to_json(Report("in.txt", {}, tally_by_task(outcomes)))["tasks"]
    assert [task[group]["items"] for group in ("all", "known", "new")] == [4, 3, 1]
    assert {name: group["items"] for name, group in task["groups"].items()} == {it.value: 1 for it in Familiarity}
    assert {case["group"]: case["known"] for case in task["worst"]} == {
        "known": True, "forgotten": True, "trained": True, "new": False
    }  # fmt: skip


def test_one_item_leaves_the_whole_range_open():
    rows = dict(figure_rows(tally_by_task([spelled("kit", ["cit", "kit"], 0.5)])[Task.SPELL]))
    assert (rows["letter error"], rows["mean depth"]) == ([("33.3%", "0.0–100.0")], [("2.00", "1.00–30.00")])


@pytest.mark.parametrize(("items", "depth", "error"), [(2, "1.00–1.66", "0.0–21.9"), (20, "1.00–1.16", "0.0–5.4")])
def test_items_that_all_agree_still_leave_doubt(items, depth, error):
    rows = dict(figure_rows(tally_by_task(OUTCOMES[:1] * items)[Task.SPELL]))
    assert (rows["mean depth"], rows["letter error"]) == ([("1.00", depth)], [("0.0%", error)])


def test_errors_are_counted_against_the_nearest_reference():
    assert find_slips([("R", "IY", "D", "Z"), ("R", "EH", "D")], ("R", "EH", "D", "AH")) == (3, (("", "AH"),))


@pytest.mark.parametrize(("hits", "trials", "low", "high"), [(81, 263, 0.2553, 0.3662), (0, 20, 0, 0.1611)])
def test_wilson_intervals(hits, trials, low, high):
    assert proportion(hits, trials)[1:] == pytest.approx((low, high), abs=1e-4)


def test_an_error_rates_interval_holds_the_truth_though_errors_come_in_clumps():
    rng, held = random.Random(0), 0
    for _ in range(200):
        rate = Ratio()
        for length in rng.choices(range(3, 12), k=150):
            rate.add(length * (rng.random() < 0.3), length)
        held += rate.estimate().low <= 0.3 <= rate.estimate().high
    assert 180 <= held <= 198


def test_only_the_worst_cases_are_kept():
    tally = tally_by_task(spelled(f"w{n}", ["x"], (n * 7 % 1000) / 1000) for n in range(1000))[Task.SPELL]
    assert [case.probability for case in tally.worst()] == [n / 1000 for n in range(999, 999 - WORST_CASES, -1)]
    assert len(tally._worst) <= 4 * WORST_CASES


def test_the_page_keeps_text_as_text_and_loads_nothing():
    outcomes = [*OUTCOMES, spelled("<img>", ["<script>"], 0.5), spelled("a", [], None, error="<iframe>")]
    page = to_html(Report("<video>.txt", {"lexicon": "<embed>"}, tally_by_task(outcomes)))
    for tag in ("img", "IMG", "script", "iframe", "video", "embed"):
        assert f"<{tag}" not in page
        assert f"&lt;{tag}&gt;" in page
    assert page.count("<svg") == 2
    assert not any(link in page for link in ("src=", "href=", "url("))
