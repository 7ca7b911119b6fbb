"""Describes the public surface of the installed packages as text, so that releases can be compared.

It looks at live objects, not at the source, so it also sees what attrs generates and what is
imported on demand.
"""

import inspect
import json
import re
from importlib import import_module
from importlib.metadata import entry_points

import click

import lexkit
import lexkit.protocols
import lrkit
import lrkit.protocols
import treekit
from lrkit.formats.loading import GrammarFile
from treekit.render import Options

PACKAGES = ("lexkit", "lrkit", "treekit")
PRIVATE_GROUPS = ("lrkit.methods", "lrkit.services", "lexkit.services")
SPECIAL_METHODS = (
    *("__call__", "__getitem__", "__iter__", "__len__", "__next__", "__getattr__"),
    *("__eq__", "__hash__", "__copy__", "__deepcopy__", "__actions__", "_repr_html_"),
)
# Of this class, only these members are public.
PARTLY_PUBLIC = {GrammarFile: ("text", "name", "folder")}


def exported():
    """Each public class and function, by the name that users import it under."""
    names = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (lexkit, lrkit, treekit, lrkit.protocols)
        for name in module.__all__
    }
    for name in ("Backend", "Contestant", "Matcher"):
        names[f"lexkit.protocols.{name}"] = getattr(lexkit.protocols, name)
    names["lrkit.formats.loading.GrammarFile"] = GrammarFile
    names["treekit.render.Options"] = Options
    return names


def results():
    """Objects that the API returns, by a name for each. Only these show their instance attributes.

    Those whose name is not exported can be used, though not imported or constructed.
    """
    parser = lrkit.load("arith")
    tree = parser.parse("1 + ", recover=True)
    ambiguous = lrkit.loads('%left "*"\ne: e "+" e | e "*" e | "n" ;', allow_conflicts=True)
    report = ambiguous.check()
    tokens = lexkit.load("c").tokenize("a @")
    return {
        "lexkit.RuleError": lexkit.RuleError("message"),
        "lexkit.SourceError": lexkit.SourceError("message", "name"),
        "lexkit.Tokens": tokens,
        "lrkit.Automaton": parser.automaton,
        "lrkit.Derivation": report.conflicts[0].readings[0].derivation,
        "lrkit.Edit": tree.errors[0].repair[0],
        "lrkit.GrammarError": lrkit.GrammarError(tree.errors),
        "lrkit.GrammarWarning": lrkit.GrammarWarning(tree.errors[0]),
        "lrkit.Item": parser.automaton.items(0)[0],
        "lrkit.ParseError": lrkit.ParseError(tree.errors[0]),
        "lrkit.Reading": report.conflicts[0].readings[0],
        "lrkit.Report": report,
        "lrkit.Settlement": report.settled[0],
        "lrkit.SourceError": lrkit.SourceError("message", "name"),
        "lrkit.Step": parser.trace("1")[0],
        "lrkit.Token": parser.tokenize("1")[0],
        "lrkit.Tokens": parser.tokenize("1"),
        "lrkit.Trace": parser.trace("1"),
        "treekit.Match": tree.query("(_) @node")[0],
        "treekit.SourceError": treekit.SourceError("message", "name"),
        "treekit.Span": tree.root.span,
        "treekit.Walk": tree.walk(),
    }


def python_api():
    """The classes and functions as a stub, in which `lrkit.load` is written `lrkit_load`."""
    names, instances = exported(), results()
    lines = []
    for name in sorted(names.keys() | instances.keys()):
        thing = names.get(name) or type(instances[name])
        flat = name.replace(".", "_")
        if is_function(thing):
            lines.append(f"def {flat}{parameters(thing)}: ...")
        elif inspect.isclass(thing):
            lines.append(f"class {flat}:")
            body = members(thing, instances.get(name), constructible=name in names)
            lines += [f"    {line}" for line in body or ["pass"]]
        else:
            lines.append(f"{flat}: object")
    return "\n".join(lines) + "\n"


def is_ours(thing):
    return thing.__module__.partition(".")[0] in PACKAGES


def is_function(thing):
    """Whether it is a function of ours. Unlike `inspect.isfunction`, this takes compiled ones too."""
    return hasattr(thing, "__code__") and is_ours(thing)


def members(cls, instance, constructible):
    """A line of the stub for each public member of a class."""
    ours = [base for base in cls.__mro__ if is_ours(base)]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    names |= set(getattr(instance, "__dict__", ()))
    if cls in PARTLY_PUBLIC:
        return [f"{name}: object" for name in PARTLY_PUBLIC[cls] if name in names]
    lines = []
    if constructible and is_function(cls.__init__):
        lines.append(f"def __init__{parameters(cls.__init__)}: ...")
    elif constructible and is_function(cls.__new__):
        lines.append(f"def __new__{parameters(cls.__new__)}: ...")
    for name in sorted(names):
        member = getattr(cls, name, None)
        if not name.startswith("_") and callable(member):
            lines.append(f"def {name}{parameters(member)}: ...")
        elif not name.startswith("_") or (name in SPECIAL_METHODS and member is not None):
            lines.append(f"{name}: object")
    return lines


class Source(str):
    """Text that a signature prints as it stands."""

    __repr__ = str.__str__


def parameters(function):
    """A signature without its annotations, and with each key of an `Unpack[...]` spelt out."""
    plain = []
    for parameter in inspect.signature(function).parameters.values():
        if unpacked := re.fullmatch(r"Unpack\[(\w+)\]", str(parameter.annotation)):
            keys = function.__globals__[unpacked[1]].__annotations__
            plain += [inspect.Parameter(key, parameter.KEYWORD_ONLY, default=None) for key in keys]
            continue
        default = parameter.default
        if default is not parameter.empty and not isinstance(default, str | int | tuple | None):
            default = Source("...")
        plain.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(plain))


def facts():
    """The rest of the surface, as lines that must each stay true."""
    return sorted({*class_facts(), *command_facts(), *plugin_facts(), *workbench_facts()})


def class_facts():
    names = exported()
    for name, cls in names.items():
        if not inspect.isclass(cls):
            continue
        for base in cls.__mro__[1:-1]:
            if base.__module__ in ("builtins", "collections.abc") or base in names.values():
                yield f"{name} derives from {base.__name__}"
        # Plugins implement these, so a new member would break them as a missing one does.
        if getattr(cls, "_is_protocol", False):
            required = sorted(member for member in vars(cls) if not member.startswith("_"))
            yield f"{name} asks only for: {' '.join(required) or '__call__'}"


def command_facts():
    for program in PACKAGES:
        main = import_module(f"{program}.cli").main
        context = click.Context(main)
        commands = {program: main}
        for name in main.list_commands(context):
            commands[f"{program} {name}"] = main.get_command(context, name)
        for title, command in commands.items():
            yield f"{title} requires {sum(each.required for each in command.params)} parameters"
            arguments = [each for each in command.params if isinstance(each, click.Argument)]
            for parameter in command.params:
                if parameter in arguments:
                    spellings = [f"argument {arguments.index(parameter) + 1}"]
                else:
                    spellings = [*parameter.opts, *parameter.secondary_opts]
                for spelling in spellings:
                    yield from parameter_facts(f"{title} {spelling}", parameter)


def parameter_facts(title, parameter):
    is_flag = getattr(parameter, "is_flag", False)
    yield f"{title} is a flag" if is_flag else f"{title} takes a value"
    if parameter.multiple or parameter.nargs == -1:
        yield f"{title} may be repeated"
    if not is_flag and isinstance(parameter.default, str | int):
        yield f"{title} defaults to {json.dumps(parameter.default)}"
    for choice in getattr(parameter.type, "choices", ()):
        yield f"{title} may be {choice}"


def plugin_facts():
    installed = entry_points()
    for group in installed.groups:
        for entry in installed.select(group=group):
            if entry.dist.name in PACKAGES and group not in PRIVATE_GROUPS:
                yield f"the entry point group {group} has {entry.name}"
    # The group is private, but the names in it are the values of `method=`.
    for name in installed.select(group="lrkit.methods").names:
        yield f"there is a method {name}"


def workbench_facts():
    from lrkit.workbench.answers import TOPICS

    for topic in TOPICS:
        yield f"the workbench answers /api/{topic}"
