"""Alter a Piper model's graph. In protobuf, what is appended to a message merges into it.

The `onnx` package would do this, but needs a newer numpy than Blender 4 has.
"""

import re

_FLOAT, _INT64 = 1, 7
_NODE, _INPUT, _OUTPUT, _GRAPH = 1, 11, 12, 7


def add_duration_output(model: bytes) -> bytes:
    """Return the model with one more output: each symbol's length, from its Ceil node."""
    start, stop = _outputs_of(model, b"Ceil")[0]
    return model + _field(_GRAPH, _field(_OUTPUT, _field(1, model[start:stop])))


def add_noise_inputs(model: bytes) -> bytes:
    """Return the model with its random draws replaced by inputs, so they can be seeded.

    Each draw takes what it needs from its input, noise0 or noise1, and wraps around at `count`.
    """
    altered = bytearray(model)
    added = [_input(name, _INT64) for name in (b"zero", b"one", b"count")]
    for number, (start, stop) in enumerate(_outputs_of(model, b"RandomNormalLike")):
        name, drawn = b"noise%d" % number, b"!" + model[start + 1 : stop]
        altered[start:stop] = drawn  # Only its shape is used now.
        added += [
            _input(name, _FLOAT),
            _node(b"Size", name + b".size", drawn),
            _node(b"Range", name + b".all", b"zero", name + b".size", b"one"),
            _node(b"Mod", name + b".places", name + b".all", b"count"),
            _node(b"Gather", name + b".flat", name, name + b".places"),
            _node(b"Shape", name + b".shape", drawn),
            _node(b"Reshape", model[start:stop], name + b".flat", name + b".shape"),
        ]
    return bytes(altered) + b"".join(_field(_GRAPH, part) for part in added)


def _outputs_of(model: bytes, kind: bytes) -> list[tuple[int, int]]:
    """Return the byte ranges of the output names of the nodes of one kind.

    In the file a node has its output, perhaps its own name, and then its type.
    """
    ending = re.escape(_field(4, kind))
    node = re.compile(rb"\x12[\x01-\x7f]([!-~]+)(?:\x1a[\x00-\x7f][!-~]*)?" + ending + rb"\Z")
    found = (node.search(model, max(0, m.end() - 300), m.end()) for m in re.finditer(ending, model))
    return [match.span(1) for match in found if match]


def _node(kind: bytes, output: bytes, *inputs: bytes) -> bytes:
    wires = b"".join(_field(1, name) for name in inputs) + _field(2, output)
    return _field(_NODE, wires + _field(4, kind))


def _input(name: bytes, element: int) -> bytes:
    return _field(_INPUT, _field(1, name) + _field(2, _field(1, bytes([8, element]))))


def _field(number: int, content: bytes) -> bytes:
    """Encode a length-delimited protobuf field of under 16 kB."""
    high, low = divmod(len(content), 128)
    return bytes([number << 3 | 2, *((low | 128, high) if high else (low,))]) + content
