"""Calls the user's actions over the nodes of a tree, from the leaves up.

The nodes are in post-order, so this works like a calculator for postfix notation. A token pushes its
value on a stack. Any other node pops the values of its children, and pushes what its action returns.

How to call each action is worked out once, and kept in a `Plan` for the actions' class. But users
may change a method or a mapping between parses. So each parse fetches the actions that it needs, and
checks that they are still those that were planned for.

This module is compiled with the types in actions_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from types import BuiltinFunctionType, FunctionType, MethodType
from typing import Any
from weakref import ref

from lrkit._copied import native
from lrkit._copied.arguments import wrong_type
from lrkit.diagnostics.spans import Span
from lrkit.output.actions import ALL_CHILDREN, SPAN, action_names, lists_its_actions, plan_arguments
from lrkit.output.tree_kernel import Nodes
from lrkit.runtime.session_kernel import Session
from lrkit.tables.shapes import SKIPPED, TreeShapes

MAX_PLANS = 64  # A parser keeps the plans for at most this many classes of actions.

_NOT_ACTIONS = {bool, int, float, str, bytes, tuple, list, set, frozenset}
_NOT_ACTIONS |= {FunctionType, BuiltinFunctionType, MethodType}


class Call:
    """How to call the action of one kind. It never changes.

    Attributes:
        target: The function that this was planned for, without the `self` of a method; or None.
        is_method: Whether that function came as a method.
        is_weak: Whether `target` is a weak reference, so that a plan keeps nothing of the user's.
        adapter, arguments: What `plan_arguments` gave.
        argument_count: How many arguments there are, or -1 if they are the values of the children.
            For a token, any other count means that its action takes the span too.
    """

    def __init__(self, shapes: TreeShapes, kind: int, function: Any) -> None:
        if function is not None and not callable(function):
            raise wrong_type(function, "each value of actions", "callable")
        self.is_method = type(function) is MethodType
        self.target = function.__func__ if self.is_method else function
        self.is_weak = type(self.target).__weakrefoffset__ != 0
        if self.is_weak:
            self.target = ref(self.target)
        self.adapter, self.argument_array = plan_arguments(shapes, kind, function)
        self.argument_count = -1
        if self.argument_array is not None:
            self.arguments = native.ints(self.argument_array)
            self.argument_count = len(self.argument_array) // 2

    def serves(self, function: Any) -> bool:
        if (type(function) is MethodType) != self.is_method:
            return False
        target = function.__func__ if self.is_method else function
        if self.is_weak:
            return target is not None and self.target() is target
        return self.target is target


class Plan:
    """What is known of the actions of one class, with one set of keys or instance attributes.

    Attributes:
        names: What `action_names` gave.
        is_listed: What `lists_its_actions` gave. The list then serves as a mapping.
        is_by_class: Whether the class alone provides the actions.
        calls: For each kind, the latest `Call`, or None.
    """

    def __init__(
        self, shapes: TreeShapes, terminal_count: int, actions: Any, members: tuple[Any, ...]
    ) -> None:
        _check_type(actions)
        self.shapes = shapes
        self.names = action_names(shapes, terminal_count, actions)
        self.is_listed = lists_its_actions(actions)
        self.is_mapping = self.is_listed or isinstance(actions, Mapping)
        wanted = {name for names in self.names for name in names}
        self.is_by_class = not self.is_mapping and wanted.isdisjoint(members)
        self.calls: list[Any] = [None] * len(self.names)


def _check_type(actions: Any) -> None:
    """A string, a list or a function has no action for any kind, so it would be silently ignored."""
    if isinstance(actions, Mapping):
        for key in actions:
            if not isinstance(key, str):
                raise wrong_type(key, "each key of actions", "a str")
    elif type(actions) in _NOT_ACTIONS:
        raise wrong_type(actions, "actions", "a mapping, or an object with methods")


class Evaluator:
    """Computes the value of one tree. Call `prepare` on a new one, and then `run`.

    Attributes:
        calls, functions: For each kind that has been fetched, its `Call`, and what to call or None.
        token_values: None, or the value of each token. A token's start is then its index here.
            Otherwise its value is its text.
        values: The stack of values. It never shrinks, so the entries above the top are stale.
        value_nodes: For each value on the stack, the node that it belongs to.
        node: The node whose action is running, which is named if the action raises.
    """

    def prepare(self, plans: dict[Any, Plan], session: Session, actions: Any) -> None:
        """Finds or makes the plan, among a parser's. Raises TypeError if the actions do not fit."""
        if type(actions) is dict or (hasattr(actions, "keys") and isinstance(actions, Mapping)):
            members = tuple(actions)
        else:
            members = tuple(getattr(actions, "__dict__", ()))
        key = (type(actions), members) if members else type(actions)
        plan = plans.get(key)
        is_new = plan is None
        terminal_count = session.driver.table.terminal_count
        if plan is None:
            plan = Plan(session.tables.shapes, terminal_count, actions, members)
        self.plan = plan
        self.session = session
        self.actions: Any = actions
        if plan.is_listed:
            listed = actions.__actions__(plan.shapes.kinds, terminal_count)
            self.actions = dict(enumerate(listed))
        self.calls: list[Any] = [None] * len(plan.names)
        self.functions: list[Any] = [None] * len(plan.names)
        if is_new or not plan.is_by_class:
            self._fetch_all()
        if is_new:
            if len(plans) >= MAX_PLANS:
                plans.clear()
            plans[key] = plan

    def _fetch_all(self) -> None:
        for kind in range(len(self.calls)):
            if self.calls[kind] is None:
                self._fetch(kind)

    def _fetch(self, kind: int) -> None:
        plan = self.plan
        function: Any = None
        names = plan.names[kind]
        for name in names:
            if plan.is_mapping:
                function = self.actions.get(name)
                break
            member = getattr(self.actions, name, None)
            if callable(member):
                function = member
                break
        call = plan.calls[kind]
        if call is None or not call.serves(function):
            plan.calls[kind] = call = Call(plan.shapes, kind, function)
        self.calls[kind] = call
        self.functions[kind] = function if call.adapter is None else partial(call.adapter, function)

    def run(self, nodes: Nodes) -> Any:
        """The value of the root. If an action raises, a note on the exception says where."""
        self.nodes = nodes
        self.token_values = None
        if self.session.has_external_tokens:
            stream: Any = self.session.stream
            self.token_values = stream.values
        if nodes.count > len(self.calls):
            self._fetch_all()
        else:
            for node in range(nodes.count):
                if self.calls[nodes.kinds[node]] is None:
                    self._fetch(nodes.kinds[node])
        self.node = 0
        try:
            return self._evaluate()
        except Exception as error:
            kind = self.plan.shapes.kinds[nodes.kinds[self.node]]
            error.add_note(f"{self._span()}: in the action for {kind}")
            raise

    def _evaluate(self) -> Any:
        nodes = self.nodes
        text = self.session.text
        error_kind = self.session.driver.table.terminal_count
        self.node_array = native.new_ints(nodes.count)
        self.value_nodes = value_nodes = native.ints(self.node_array)
        values: list[Any] = []
        self.values = values
        inserted = set(nodes.missing) if nodes.missing else None  # Their value is None.
        value: Any
        top = 0  # The count of values on the stack.
        for node in range(nodes.count):
            kind = nodes.kinds[node]
            function = self.functions[kind]
            self.node = node
            native.poll(node)
            if kind < error_kind:
                if inserted is not None and node in inserted:
                    value = None
                else:
                    if self.token_values is None:
                        value = text[nodes.starts[node] : nodes.ends[node]]
                    else:
                        value = self.token_values[nodes.starts[node]]
                    if function is not None:
                        call = self.calls[kind]
                        if call.argument_count < 0:
                            value = function(value)
                        else:
                            value = function([value], self._span())
            else:
                # The values of the children are `values[base:top]`.
                base = top
                before_subtree = node - nodes.sizes[node]
                while base and value_nodes[base - 1] > before_subtree:
                    base -= 1
                    native.poll(base)
                # Skipped tokens are left out, unless yacc's `error` token stands for them.
                if kind == error_kind and nodes.fields[node] == SKIPPED:
                    top = base
                    continue
                if kind == error_kind and function is None:
                    value = values[base:top]
                else:
                    value = self._apply(function, self.calls[kind], base, top)
                top = base
            if top == len(values):
                values.append(value)
            else:
                values[top] = value
            value_nodes[top] = node
            top += 1
        return values[0]

    def _apply(self, function: Any, call: Call, base: int, top: int) -> Any:
        """The value of a node whose children have the values `values[base:top]`.

        With no action, that is the list of the arguments, or the argument itself if it is alone.
        """
        count = call.argument_count
        if count < 0:
            if top - base == 1:
                only = self.values[base]
                return only if function is None else function(only)
            return self.values[base:top] if function is None else function(*self.values[base:top])
        if function is None and top - base == 1 and not self.nodes.fields[self.value_nodes[base]]:
            # This alternative has no labels, though others of its kind do.
            return self.values[base]
        # Most actions take up to three arguments, and these calls need no list.
        if count == 1:
            only = self._argument(call, 0, base, top)
            return only if function is None else function(only)
        if count == 2 and function is not None:
            return function(self._argument(call, 0, base, top), self._argument(call, 1, base, top))
        if count == 3 and function is not None:
            return function(
                self._argument(call, 0, base, top),
                self._argument(call, 1, base, top),
                self._argument(call, 2, base, top),
            )
        arguments = []
        for index in range(count):
            arguments.append(self._argument(call, index, base, top))
        return arguments if function is None else function(*arguments)

    def _argument(self, call: Call, index: int, base: int, top: int) -> Any:
        """The value of one argument. An absent field gives None, or an empty list."""
        field = call.arguments[2 * index]
        if field == SPAN:
            return self._span()
        if field == ALL_CHILDREN:
            return self.values[base:top]
        fields = self.nodes.fields
        value_nodes = self.value_nodes
        if not call.arguments[2 * index + 1]:
            for child in range(base, top):
                if fields[value_nodes[child]] == field:
                    return self.values[child]
            return None
        # A list of the right length from the start need not grow.
        count = 0
        for child in range(base, top):
            count += fields[value_nodes[child]] == field
            native.poll(child)
        items: list[Any] = [None] * count
        count = 0
        for child in range(base, top):
            if fields[value_nodes[child]] == field:
                items[count] = self.values[child]
                count += 1
            native.poll(child)
        return items

    def _span(self) -> Span:
        """The span of the current node."""
        start = self.nodes.starts[self.node]
        end = self.nodes.ends[self.node]
        if self.token_values is None:
            return self.session.document.span(start, end)
        # The starts and ends of nodes count tokens here, and not characters.
        stream: Any = self.session.stream
        end_offset = stream.ends[end - 1] if end else 0
        start_offset = stream.starts[start] if start < end else end_offset
        return self.session.document.span(start_offset, end_offset)


native.seal(globals())
