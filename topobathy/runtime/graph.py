"""Products form a graph: each is one function, whose signature says what it needs.

    @product(fields=("swaths",))
    def coverage(max_edge: float, store: PointStore = points, water: Geometry = water_area) -> Coverage: ...

A parameter with no default is the setting of that name. Any other has a product as its default, and is given
that product's result. For that reason a product is typed as its result.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

from ..errors import TopobathyError
from .feedback import Feedback
from .fingerprints import fingerprint_of
from .memo import Memo

T = TypeVar("T")
U = TypeVar("U")


class Missing(TopobathyError):
    """The input cannot give a product. A survey leaves it out, and gives the reason."""

    def __init__(self, reason: str, advice: str = "") -> None:
        super().__init__(f"{reason} {advice}".strip())
        self.reason = reason


@dataclass(eq=False)
class Product:
    function: Callable[..., Any]
    # The fields of the points that it reads, beyond position, class and flags.
    fields: tuple[str, ...] = ()
    # An input is read anew in every run, and known by its content. Other products are known by their needs.
    is_input: bool = False
    # False for a result that is quicker to put together again than to store.
    is_kept: bool = True

    @cached_property
    def needs(self) -> dict[str, Any]:
        return {
            name: _Setting(name.upper()) if parameter.default is parameter.empty else parameter.default
            for name, parameter in inspect.signature(self.function).parameters.items()
        }


@dataclass(frozen=True)
class _Setting:
    key: str


@dataclass(frozen=True)
class _Service:
    name: str


@dataclass(frozen=True)
class _Either:
    key: str
    if_set: Any
    otherwise: Any


@dataclass(frozen=True)
class _Later:
    need: Any


def product(fields: tuple[str, ...] = (), is_kept: bool = True) -> Callable[[Callable[..., T]], T]:
    return lambda function: _as_any(Product(function, fields, is_kept=is_kept))


def given(function: Callable[..., T]) -> T:
    """An input."""
    return _as_any(Product(function, is_input=True, is_kept=False))


def setting(key: str) -> Any:
    return _Setting(key)


def service(name: str) -> Any:
    """Something of the job's that a product works with, and that does not change its result."""
    return _Service(name)


def either(key: str, if_set: T, otherwise: U) -> T | U:
    """Lets a setting choose, most often between what the user supplies and what we derive."""
    return _as_any(_Either(key, if_set, otherwise))


def later(need: T) -> Callable[[], T]:
    """For what the data may make unnecessary: it is worked out only if it is called for."""
    return _as_any(_Later(need))


def variant(base: T, **needs: Any) -> T:
    """The same function, with other products or values for some of its needs."""
    own: Product = _as_any(base)
    if unknown := needs.keys() - own.needs.keys():
        raise LookupError(f"{own.function.__name__} has no need of {', '.join(unknown)}.")
    other = replace(own)
    other.needs = own.needs | needs
    return _as_any(other)


def _as_any(node: object) -> Any:
    return node


# The fields that any product in the graph reads.
point_fields: frozenset[str] = _as_any(_Setting("point fields"))


@dataclass
class _Record:
    """What working a product out involved, so that reusing it can say and keep the same."""

    warnings: list[str] = field(default_factory=list)
    entries: set[str] = field(default_factory=set)
    products: list[str] = field(default_factory=list)


class Graph:
    """Works out each product once, or takes it from the memo if nothing that it needs has changed."""

    def __init__(
        self,
        wanted: Iterable[Any],
        settings: Mapping[str, Any],
        services: Mapping[str, Any],
        substitutes: Mapping[Any, Any],
        memo: Memo,
        feedback: Feedback,
    ) -> None:
        self._services, self._substitutes, self._memo, self._feedback = services, substitutes, memo, feedback
        self._settings = dict(settings)
        self._results: dict[Product, Any] = {}
        self._keys: dict[Product, str] = {}
        self._records: dict[str, _Record] = {}
        self._working: list[_Record] = []
        self._reached: dict[Product, None] = {}
        self._rehearsed: set[Product] = set()
        self._wanted = list(wanted)
        for need in self._wanted:
            self._reach(need)
        self._settings["point fields"] = frozenset(name for one in self._reached for name in one.fields)

    def _chosen(self, need: Any) -> Any:
        if isinstance(need, (Product, _Either)) and need in self._substitutes:
            return self._chosen(self._substitutes[need])
        if isinstance(need, _Either):
            return self._chosen(need.if_set if self._settings[need.key] else need.otherwise)
        return need

    def _reach(self, need: Any) -> None:
        need = self._chosen(need)
        if isinstance(need, _Later):
            self._reach(need.need)
        elif isinstance(need, Product) and need not in self._reached:
            for other in need.needs.values():
                self._reach(other)
            self._reached[need] = None

    def unset(self, key: str) -> None:
        """Goes on without a setting that nothing has been made from, since reading it failed."""
        self._settings[key] = None
        for need in (*self._wanted, *(need for one in self._reached for need in one.needs.values())):
            self._reach(need)

    def read_inputs(self) -> None:
        """A mistake in a setting or a layer should show before the long work, not after it."""
        for need in self._reached:
            if need.is_input:
                self.missing(need)

    def missing(self, *needs: Any) -> str | None:
        """Why the first of these that cannot be had is missing."""
        try:
            for need in needs:
                self.get(need)
        except Missing as error:
            return error.reason
        return None

    def is_ready(self, need: Any) -> bool:
        """Whether a product is still to be begun, and has all its needs but what is quick to put together."""

        def has_needs(one: Product) -> bool:
            others = map(self._chosen, one.needs.values())
            lacking = (other for other in others if isinstance(other, Product) and other not in self._results)
            return all(not other.is_kept and has_needs(other) for other in lacking)

        chosen = self._chosen(need)
        return chosen not in self._results and chosen not in self._rehearsed and has_needs(chosen)

    def rehearse(self, need: Any, run: Callable[[Callable[[], Any]], None]) -> None:
        """Works out what a product needs, and gives `run` the rest, unless the memo has the result."""
        self._rehearsed.add(chosen := self._chosen(need))
        values = {name: self.get(other) for name, other in chosen.needs.items()}
        if not (self._memo.is_lasting and self._memo.has(self._key(chosen))):
            run(partial(chosen.function, **values))

    def known(self, need: T) -> T | None:
        """The result, if it has been worked out."""
        return self._results.get(self._chosen(need))

    def get(self, need: T) -> T:
        chosen = self._chosen(need)
        if isinstance(chosen, _Setting):
            return self._settings[chosen.key]
        if isinstance(chosen, _Service):
            return self._services[chosen.name]
        if isinstance(chosen, _Later):
            return _as_any(lambda: self.get(chosen.need))
        if not isinstance(chosen, Product):
            return chosen
        if chosen not in self._reached:
            raise LookupError(f"{chosen.function.__name__} is not among the needs of what was asked for.")
        is_recorded = self._memo.is_lasting and not chosen.is_input
        if chosen not in self._results:
            self._results[chosen] = self._recalled(chosen) if is_recorded else self._made(chosen)
        if is_recorded and self._working:
            self._working[-1].products.append(self._key(chosen))
        return self._results[chosen]

    def _made(self, need: Product) -> Any:
        return need.function(**{name: self.get(other) for name, other in need.needs.items()})

    def _key(self, need: Any) -> str:
        """The fingerprint of all that a result depends on."""
        need = self._chosen(need)
        if isinstance(need, _Service):
            return need.name
        if isinstance(need, _Later):
            return self._key(need.need)
        if not isinstance(need, Product):
            return fingerprint_of(self.get(need))
        if need not in self._keys:
            if need.is_input:
                self._keys[need] = fingerprint_of(self.missing(need) or self.get(need))
            else:
                self._keys[need] = fingerprint_of(need.function, *map(self._key, need.needs.values()))
        return self._keys[need]

    def _recalled(self, need: Product) -> Any:
        key = self._key(need)
        if need.is_kept and self._memo.has(key) and self._replay(key, self._feedback.warn):
            return self._memo.load(key)
        self._working.append(record := _Record())
        try:
            with self._feedback.heard(record.warnings), self._memo.noted(record.entries):
                result = self._made(need)
                if need.is_kept:
                    self._memo.save(key, result)
        finally:
            self._working.pop()
        self._memo.save(f"{key}-record", record)
        self._records[key] = record
        return result

    def _replay(self, key: str, warn: Callable[[str], None]) -> bool:
        """Gives the warnings of a product and of those behind it, and keeps their entries in the memo."""
        if key not in self._records:
            if not self._memo.has(f"{key}-record"):
                return False
            record = self._memo.load(f"{key}-record")
            if not all(self._replay(one, warn) for one in record.products) or not self._memo.retain(
                record.entries
            ):
                return False
            for text in record.warnings:
                warn(text)
            self._records[key] = record
        return True
