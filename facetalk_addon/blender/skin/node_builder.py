"""Build node trees from arithmetic, and lay them out to be read."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bpy

_MARK = "facetalk_nodes"
_COLUMN, _STEP_GAP = 200, 160


class Socket:
    """An output socket. Arithmetic on it adds math nodes."""

    def __init__(self, graph: "NodeBuilder", socket: bpy.types.NodeSocket) -> None:
        self.graph, self.socket = graph, socket

    def __add__(self, other: Any) -> "Socket":
        return self.graph.math("ADD", self, other)

    def __sub__(self, other: Any) -> "Socket":
        return self.graph.math("SUBTRACT", self, other)

    def __rsub__(self, other: Any) -> "Socket":
        return self.graph.math("SUBTRACT", other, self)

    def __mul__(self, other: Any) -> "Socket":
        return self.graph.math("MULTIPLY", self, other)

    def __truediv__(self, other: Any) -> "Socket":
        return self.graph.math("DIVIDE", self, other)

    def __pow__(self, other: Any) -> "Socket":
        return self.graph.math("POWER", self, other)

    def at_least(self, other: Any) -> "Socket":
        return self.graph.math("MAXIMUM", self, other)

    def at_most(self, other: Any) -> "Socket":
        return self.graph.math("MINIMUM", self, other)

    def length(self) -> "Socket":
        return self.graph.math("LENGTH", self)

    def split(self) -> list["Socket"]:
        return self.graph.add("ShaderNodeSeparateXYZ", self)


def _is_vector(value: Any) -> bool:
    return value.socket.type == "VECTOR" if isinstance(value, Socket) else isinstance(value, tuple)


class NodeBuilder:
    def __init__(self, tree: bpy.types.NodeTree) -> None:
        self.tree = tree
        self._steps: list[tuple[bpy.types.Node | None, list[bpy.types.Node]]] = [(None, [])]

    def new(self, kind: str, **settings: Any) -> bpy.types.Node:
        node = self.tree.nodes.new(kind)
        for name, value in settings.items():
            setattr(node, name, value)
        self._steps[-1][1].append(node)
        return node

    def add(self, kind: str, *inputs: Any, **settings: Any) -> list[Socket]:
        """Inputs go to the sockets in order, or by name in a dict. None leaves a socket alone."""
        return self.wire(self.new(kind, **settings), *inputs)

    def wire(self, node: bpy.types.Node, *inputs: Any) -> list[Socket]:
        sockets = [socket for socket in node.inputs if socket.enabled]
        for place, given in enumerate(inputs):
            for key, value in given.items() if isinstance(given, dict) else [(place, given)]:
                socket = sockets[key] if key == place else next(s for s in sockets if s.name == key)
                if isinstance(value, Socket):
                    self.tree.links.new(value.socket, socket)
                elif value is not None:
                    is_spread = socket.type == "VECTOR" and not _is_vector(value)
                    socket.default_value = (value,) * 3 if is_spread else value
        return [Socket(self, socket) for socket in node.outputs if socket.enabled]

    def math(self, operation: str, *inputs: Any) -> Socket:
        kind = "ShaderNodeVectorMath" if any(map(_is_vector, inputs)) else "ShaderNodeMath"
        return self.add(kind, *inputs, operation=operation)[0]

    def vector(self, x: Any, y: Any, z: Any) -> Socket:
        return self.add("ShaderNodeCombineXYZ", x, y, z)[0]

    @contextmanager
    def step(self, label: str) -> Iterator[None]:
        """What is added meanwhile goes in a labelled frame."""
        frame = self.tree.nodes.new("NodeFrame")
        frame.label, frame.label_size, frame.select = label, 32, False
        self._steps.append((frame, []))
        yield
        self._steps.append((None, []))

    def lay_out(self, left: float = 0, top: float = 0) -> None:
        """Steps from left to right, and in each, a node just before the first that it feeds."""
        feeds: dict[bpy.types.Node, list[bpy.types.Node]] = {}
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
                open_vectors = sum(
                    s.type == "VECTOR" and s.enabled and not s.is_linked for s in node.inputs
                )
                heights[depth] -= 120 + 22 * rows + 60 * open_vectors
            left += _COLUMN * (deepest + 1) + _STEP_GAP


class GeometryBuilder(NodeBuilder):
    """With the few geometry nodes that the skin is made of."""

    def take(self, name: str, kind: str = "Float", default: Any = None) -> None:
        socket = self.tree.interface.new_socket(name, socket_type=f"NodeSocket{kind}")
        if default is not None:
            socket.default_value = default

    def given(self, name: str) -> Socket:
        """From an input node of its own, so that no link crosses the tree."""
        node = self.new("NodeGroupInput")
        for socket in node.outputs:
            socket.hide = socket.name != name
        return Socket(self, node.outputs[name])

    def give(self, value: Socket, name: str = "Geometry") -> None:
        kind = value.socket.type.title().replace("Value", "Float")
        self.tree.interface.new_socket(name, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
        self.add("NodeGroupOutput", value)

    def use(self, group: bpy.types.NodeTree, *inputs: Any, label: str = "") -> Socket:
        return self.add("GeometryNodeGroup", *inputs, node_tree=group, label=label, width=170)[0]

    def position(self) -> Socket:
        return self.add("GeometryNodeInputPosition")[0]

    def named(self, name: str, kind: str = "FLOAT") -> Socket:
        return self.add("GeometryNodeInputNamedAttribute", name, data_type=kind)[0]

    def named_vector(self, name: str) -> Socket:
        return self.named(name, "FLOAT_VECTOR")

    def store(self, mesh: Socket, name: str, value: Socket, domain: str = "POINT") -> Socket:
        inputs = {"Name": name, "Value": value}
        kind = "GeometryNodeStoreNamedAttribute"
        return self.add(kind, mesh, inputs, data_type=_data_type(value), domain=domain)[0]

    def move(self, mesh: Socket, by: Socket) -> Socket:
        return self.add("GeometryNodeSetPosition", mesh, {"Offset": by})[0]

    def place(self, mesh: Socket, at: Socket) -> Socket:
        return self.add("GeometryNodeSetPosition", mesh, {"Position": at})[0]

    def sample(self, mesh: Socket, value: Socket, index: Any) -> Socket:
        kind = "GeometryNodeSampleIndex"
        return self.add(kind, mesh, value, index, data_type=_data_type(value))[0]

    def mean_over(self, domain: str, value: Socket) -> Socket:
        """Worked out on edges or faces. Read on a point, it is the mean of those around it."""
        kind = "GeometryNodeFieldOnDomain"
        return self.add(kind, value, domain=domain, data_type=_data_type(value))[0]

    def turned(self, point: Socket, pivot: Any, radians: Socket) -> Socket:
        return self.add("ShaderNodeVectorRotate", point, pivot, radians, rotation_type="X_AXIS")[0]

    def mesh_of(self, thing: Socket) -> Socket:
        return next(
            v for v in self.add("GeometryNodeObjectInfo", thing) if v.socket.type == "GEOMETRY"
        )


def _data_type(value: Socket) -> str:
    return {"VECTOR": "FLOAT_VECTOR", "INT": "INT"}.get(value.socket.type, "FLOAT")


def total(values: Sequence[Socket]) -> Socket:
    """Summed in pairs, which keeps the tree narrow."""
    half = len(values) // 2
    return total(values[:half]) + total(values[half:]) if half else values[0]


def group(name: str, build: Callable[[GeometryBuilder], None], *, modifier: bool = False) -> Any:
    """The group of that name, built once in a file and shared between heads."""
    for tree in bpy.data.node_groups:
        if tree.get(_MARK) == name and not tree.library:
            return tree
    tree = bpy.data.node_groups.new(f"FaceTalk {name}", "GeometryNodeTree")
    tree.is_modifier = modifier
    graph = GeometryBuilder(tree)
    build(graph)
    graph.lay_out()
    tree[_MARK] = name
    return tree
