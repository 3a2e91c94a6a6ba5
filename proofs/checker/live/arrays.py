"""Growable arrays of native integers that can also shrink."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64


def padded(items: vec[i64], size: i64) -> vec[i64]:
    """The array, with zeros added up to this size."""
    if len(items) == 0:
        return vec[i64]([0] * size)
    while len(items) < size:
        items = append(items, 0)
    return items


@final
class Stack:
    """The first `size` entries of `items` count; lowering `size` drops the rest."""

    def __init__(self) -> None:
        self.items = vec[i64]()
        self.size: i64 = 0

    def push(self, item: i64) -> None:
        if self.size < len(self.items):
            self.items[self.size] = item
        else:
            self.items = append(self.items, item)
        self.size += 1

    def pop(self) -> i64:
        self.size -= 1
        return self.items[self.size]

    def to_list(self) -> list[int]:
        return [self.items[index] for index in range(self.size)]


@final
class Rows:
    """A stack for each literal."""

    def __init__(self) -> None:
        self.rows = vec[vec[i32]]()
        self.sizes = vec[i64]()

    def grow(self, count: i64) -> None:
        self.sizes = padded(self.sizes, count)
        while len(self.rows) < count:
            self.rows = append(self.rows, vec[i32]())

    def push(self, key: i64, item: i64) -> None:
        row = self.rows[key]
        size = self.sizes[key]
        if size < len(row):
            row[size] = i32(item)
        else:
            self.rows[key] = append(row, i32(item))
        self.sizes[key] = size + 1
