"""The keys that a dataclass is stored under, which stay the same when its fields are renamed."""

from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

T = TypeVar("T", bound="DataclassInstance")


class StoredKeys(Generic[T]):
    """Converts a dataclass to and from a dict with these keys, in this order.

    Users' files hold the keys, so never change one. After renaming a field, add `key="new_name"`.
    """

    def __init__(self, kind: type[T], keys: str, /, **renamed: str) -> None:
        self._kind, self._field_of = kind, {key: renamed.get(key, key) for key in keys.split()}
        self.keys = tuple(self._field_of)
        if unmatched := {field.name for field in fields(kind)} ^ {*self._field_of.values()}:
            raise TypeError(f"{kind.__name__}'s fields and stored keys differ: {sorted(unmatched)}")

    def to_plain(self, value: T) -> dict[str, Any]:
        """Return each field under its key. Nested values are left as they are."""
        return {key: getattr(value, name) for key, name in self._field_of.items()}

    def from_plain(self, plain: Mapping[str, Any]) -> T:
        """Build the dataclass, with defaults for missing keys. An unknown key is a TypeError."""
        if unknown := plain.keys() - self._field_of.keys():
            raise TypeError(f"{self._kind.__name__} has no stored key '{min(unknown)}'.")
        return self._kind(**{self._field_of[key]: value for key, value in plain.items()})


def with_tuples(value: Any) -> Any:
    """Return parsed JSON with every list, at any depth, turned into a tuple."""
    if isinstance(value, dict):
        return {key: with_tuples(each) for key, each in value.items()}
    return tuple(map(with_tuples, value)) if isinstance(value, list) else value
