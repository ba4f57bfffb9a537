"""Build node trees from arithmetic, and lay them out to be read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import cast

import bpy

_MARK = "facetalk_nodes"
_COLUMN, _STEP_GAP = 200, 160


class Socket:
    """An output socket. Arithmetic on it adds math nodes."""

    def __init__(self, builder: "NodeBuilder", socket: bpy.types.NodeSocket) -> None:
        self.builder, self.socket = builder, socket

    def __add__(self, other: "Operand") -> "Socket":
        return self.builder.math("ADD", self, other)

    def __sub__(self, other: "Operand") -> "Socket":
        return self.builder.math("SUBTRACT", self, other)

    def __rsub__(self, other: "Operand") -> "Socket":
        return self.builder.math("SUBTRACT", other, self)

    def __mul__(self, other: "Operand") -> "Socket":
        return self.builder.math("MULTIPLY", self, other)

    def __truediv__(self, other: "Operand") -> "Socket":
        return self.builder.math("DIVIDE", self, other)

    def __pow__(self, other: "Operand") -> "Socket":
        return self.builder.math("POWER", self, other)

    def at_least(self, other: "Operand") -> "Socket":
        return self.builder.math("MAXIMUM", self, other)

    def at_most(self, other: "Operand") -> "Socket":
        return self.builder.math("MINIMUM", self, other)

    def length(self) -> "Socket":
        return self.builder.math("LENGTH", self)

    def split(self) -> list["Socket"]:
        return self.builder.add("ShaderNodeSeparateXYZ", self)


Operand = Socket | float | tuple[float, ...]
Input = Operand | str | Mapping[str, Operand | str | None] | None


def _is_vector(value: object) -> bool:
    return value.socket.type == "VECTOR" if isinstance(value, Socket) else isinstance(value, tuple)


class NodeBuilder:
    """Adds nodes to a tree, wires them, and arranges them in labelled frames."""

    def __init__(self, tree: bpy.types.NodeTree) -> None:
        self.tree = tree
        self._steps: list[tuple[bpy.types.Node | None, list[bpy.types.Node]]] = [(None, [])]

    def new(self, kind: str, **settings: object) -> bpy.types.Node:
        node = self.tree.nodes.new(kind)
        for name, value in settings.items():
            setattr(node, name, value)
        self._steps[-1][1].append(node)
        return node

    def add(self, kind: str, *inputs: Input, **settings: object) -> list[Socket]:
        """Add a node, `wire` its inputs, and return its outputs."""
        return self.wire(self.new(kind, **settings), *inputs)

    def wire(self, node: bpy.types.Node, *inputs: Input) -> list[Socket]:
        """Link or set a node's inputs, in order or by name, skipping None. Return its outputs."""
        sockets = [socket for socket in node.inputs if socket.enabled]
        for place, given in enumerate(inputs):
            for key, value in given.items() if isinstance(given, dict) else [(place, given)]:
                socket = sockets[key] if key == place else next(s for s in sockets if s.name == key)
                if isinstance(value, Socket):
                    self.tree.links.new(value.socket, socket)
                elif value is not None:
                    is_spread = socket.type == "VECTOR" and not _is_vector(value)
                    socket.default_value = (value,) * 3 if is_spread else value  # type: ignore[attr-defined]
        return [Socket(self, socket) for socket in node.outputs if socket.enabled]

    def math(self, operation: str, *inputs: Operand) -> Socket:
        kind = "ShaderNodeVectorMath" if any(map(_is_vector, inputs)) else "ShaderNodeMath"
        return self.add(kind, *inputs, operation=operation)[0]

    def vector(self, x: Operand, y: Operand, z: Operand) -> Socket:
        return self.add("ShaderNodeCombineXYZ", x, y, z)[0]

    @contextmanager
    def step(self, label: str) -> Iterator[None]:
        """Put the nodes that are added inside the block in a labelled frame."""
        frame = cast(bpy.types.NodeFrame, self.tree.nodes.new("NodeFrame"))
        frame.label, frame.label_size, frame.select = label, 32, False
        self._steps.append((frame, []))
        yield
        self._steps.append((None, []))

    def lay_out(self, left: float = 0, top: float = 0) -> None:
        """Arrange the steps from left to right, with each node just before the first it feeds."""
        feeds: dict[bpy.types.Node | None, list[bpy.types.Node | None]] = {}
        for link in self.tree.links:
            feeds.setdefault(link.from_node, []).append(link.to_node)
        for frame, nodes in (step for step in self._steps if step[1]):
            depths = dict.fromkeys(nodes, 0)
            for _ in range(2):  # A zone's last node is made before what feeds it.
                for node in reversed(nodes):
                    after = (depths[other] + 1 for other in feeds.get(node, ()) if other in depths)
                    depths[node] = max(after, default=0)
            deepest = max(depths.values())
            heights = [top] * (deepest + 1)
            for node, depth in depths.items():
                node.location = (left + _COLUMN * (deepest - depth), heights[depth])
                node.parent, node.select = frame, False
                rows = sum(s.enabled and not s.hide for s in (*node.inputs, *node.outputs))
                unlinked = (s for s in node.inputs if s.enabled and not s.is_linked)
                open_vectors = sum(socket.type == "VECTOR" for socket in unlinked)
                heights[depth] -= 120 + 22 * rows + 60 * open_vectors
            left += _COLUMN * (deepest + 1) + _STEP_GAP


class GeometryBuilder(NodeBuilder):
    """A NodeBuilder with shortcuts for the geometry nodes that the skin is made of."""

    def add_inputs(self, *names: str, kind: str = "Float", default: float | None = None) -> None:
        for name in names:
            socket = self.tree.interface.new_socket(name, socket_type=f"NodeSocket{kind}")
            if default is not None:
                socket.default_value = default

    def input(self, name: str) -> Socket:
        """Return a group input from a node of its own, so that no link crosses the tree."""
        node = self.new("NodeGroupInput")
        for socket in node.outputs:
            socket.hide = socket.name != name
        return Socket(self, node.outputs[name])

    def output(self, value: Socket, name: str = "Geometry") -> None:
        kind = value.socket.type.title().replace("Value", "Float")
        self.tree.interface.new_socket(name, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
        self.add("NodeGroupOutput", value)

    def use(self, group: bpy.types.NodeTree, *inputs: Input, label: str = "") -> Socket:
        return self.add("GeometryNodeGroup", *inputs, node_tree=group, label=label, width=170)[0]

    def position(self) -> Socket:
        return self.add("GeometryNodeInputPosition")[0]

    def named(self, name: str, kind: str = "FLOAT") -> Socket:
        return self.add("GeometryNodeInputNamedAttribute", name, data_type=kind)[0]

    def named_vector(self, name: str) -> Socket:
        return self.named(name, "FLOAT_VECTOR")

    def store(self, mesh: Socket, name: str, value: Socket, domain: str = "POINT") -> Socket:
        node = self.new("GeometryNodeStoreNamedAttribute", data_type=_type_of(value), domain=domain)
        return self.wire(node, mesh, {"Name": name, "Value": value})[0]

    def move(self, mesh: Socket, by: Socket) -> Socket:
        return self.add("GeometryNodeSetPosition", mesh, {"Offset": by})[0]

    def place(self, mesh: Socket, at: Socket) -> Socket:
        return self.add("GeometryNodeSetPosition", mesh, {"Position": at})[0]

    def sample(self, mesh: Socket, value: Socket, index: Operand) -> Socket:
        return self.add("GeometryNodeSampleIndex", mesh, value, index, data_type=_type_of(value))[0]

    def mean_over(self, domain: str, value: Socket) -> Socket:
        """Evaluate a field on a domain. A point reads the mean of the edges or faces round it."""
        kind = "GeometryNodeFieldOnDomain"
        return self.add(kind, value, domain=domain, data_type=_type_of(value))[0]

    def rotate_x(self, point: Socket, pivot: Socket | None, radians: Socket) -> Socket:
        return self.add("ShaderNodeVectorRotate", point, pivot, radians, rotation_type="X_AXIS")[0]

    def mesh_of(self, thing: Socket) -> Socket:
        outputs = self.add("GeometryNodeObjectInfo", thing)
        return next(output for output in outputs if output.socket.type == "GEOMETRY")


Build = Callable[[GeometryBuilder], None]


def _type_of(value: Socket) -> str:
    return {"VECTOR": "FLOAT_VECTOR", "INT": "INT"}.get(value.socket.type, "FLOAT")


def total(values: Sequence[Socket]) -> Socket:
    """Return the sum of the sockets, added in pairs to keep the tree narrow."""
    half = len(values) // 2
    return total(values[:half]) + total(values[half:]) if half else values[0]


def group(name: str, build: Build, *, modifier: bool = False) -> bpy.types.NodeTree:
    """Return the node group of that name, calling `build` only if the file has none yet."""
    for tree in bpy.data.node_groups:
        if tree.get(_MARK) == name and not tree.library:
            return tree
    tree = bpy.data.node_groups.new(f"FaceTalk {name}", "GeometryNodeTree")
    cast(bpy.types.GeometryNodeTree, tree).is_modifier = modifier
    builder = GeometryBuilder(tree)
    build(builder)
    builder.lay_out()
    tree[_MARK] = name
    return tree
