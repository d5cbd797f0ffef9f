"""The graph's mechanism, on products small enough to follow."""

import pytest

from topobathy.runtime.feedback import Feedback
from topobathy.runtime.graph import Graph, Missing, either, given, later, point_fields, product, service
from topobathy.runtime.memo import Memo

made = []


@given
def side(length):
    if length is None:
        raise Missing("No length was given.")
    return length


@product(fields=("intensity",))
def square(length=side, warn=service("warn")):  # noqa: B008
    made.append("square")
    warn("Squared.")
    return length**2


area = either("AREA", 100, square)
area_if_asked = later(area)


@product(fields=("swaths",))
def volume(height, base=area_if_asked):
    made.append("volume")
    return height and height * base()


def graph(folder, substitutes=None, **settings):
    made.clear()
    feedback, settings = Feedback(lambda _: None), {"LENGTH": 3, "HEIGHT": 2, "AREA": None} | settings
    return Graph(
        [volume], settings, {"warn": feedback.warn}, substitutes or {}, Memo(folder, True), feedback
    ), feedback


def test_fields_are_the_union_over_what_is_asked_for(tmp_path):
    assert graph(tmp_path)[0].get(point_fields) == {"intensity", "swaths"}
    assert graph(tmp_path, AREA=True)[0].get(point_fields) == {"swaths"}


def test_only_what_a_change_touches_is_made_again_and_warnings_are_repeated(tmp_path):
    for settings, value, again in (
        ({}, 18, ["volume", "square"]),
        ({}, 18, []),
        ({"HEIGHT": 5}, 45, ["volume"]),
        ({"LENGTH": 4}, 32, ["volume", "square"]),
    ):
        one, feedback = graph(tmp_path, **settings)
        assert (one.get(volume), made, feedback.warnings) == (value, again, ["Squared."])


def test_a_product_can_be_supplied_spared_or_missing(tmp_path):
    assert graph(tmp_path, {square: 7})[0].get(volume) == 14
    assert graph(tmp_path, HEIGHT=0)[0].get(volume) == 0 and made == ["volume"]
    assert graph(tmp_path, LENGTH=None)[0].missing(volume) == "No length was given."
    with pytest.raises(LookupError):
        graph(tmp_path, AREA=True)[0].get(square)
