"""Arithmetic that a study writes as text. It is parsed and interpreted here, and never handed to `eval`."""

import ast
import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError, suggest

_Evaluator = Callable[[Mapping[str, ArrayLike]], Any]

_LONGEST = 5000
_CONSTANTS = {"pi": np.pi}
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_NUMPY_NAMES = (
    "sqrt",
    "exp",
    "log",
    "log10",
    "abs",
    "sign",
    "floor",
    "ceil",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
)
_OF_ONE: dict[str, Any] = {name: getattr(np, name) for name in _NUMPY_NAMES}
_OF_ONE |= {"ln": np.log, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan}
_OF_MANY: dict[str, Any] = {"min": np.minimum, "max": np.maximum}


class Formula:
    """Numbers, names, + − * /, ** or ^, and the usual functions. `names` are the variables that it reads."""

    def __init__(self, text: str) -> None:
        self.text, self.names = text, set[str]()
        if len(text) > _LONGEST:
            raise InputError(f"The formula is longer than {_LONGEST} characters.", "Write it as a plugin.")
        try:
            source = " ".join(text.replace("^", "**").replace("−", "-").split())
            self._evaluate = self._compile(ast.parse(source, mode="eval").body)
        except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError) as error:
            reason = getattr(error, "msg", str(error))
            raise InputError(f"'{text[:80]}' is not a formula: {reason}.", "Write it like 2.5 - x / sqrt(2).") from None

    def require_names(self, known: Mapping[str, Any] | list[str]) -> None:
        for name in sorted(self.names.difference(known)):
            raise InputError(f"The formula reads '{name}', which is not known here.", suggest(name, known))

    def __call__(self, values: Mapping[str, ArrayLike]) -> Floats:
        """Element by element. Where it is undefined, as the root of a negative number is, it is NaN."""
        with np.errstate(all="ignore"):
            return np.asarray(self._evaluate(values), dtype=float)

    def _compile(self, node: ast.expr) -> _Evaluator:
        match node:
            case ast.Constant(value) if isinstance(value, int | float) and not isinstance(value, bool):
                number = float(value)
                return lambda _: number
            case ast.Name(name) if name in _CONSTANTS:
                return lambda values: values.get(name, _CONSTANTS[name])
            case ast.Name(name):
                self.names.add(name)
                return lambda values: np.asarray(values[name], dtype=float)
            case ast.UnaryOp(operator, operand) if type(operator) in _OPERATORS:
                return self._apply(_OPERATORS[type(operator)], operand)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return self._apply(_OPERATORS[type(operator)], left, right)
            case ast.Call(ast.Name(name), [argument], []) if name in _OF_ONE:
                return self._apply(_OF_ONE[name], argument)
            case ast.Call(ast.Name(name), [_, *_] as arguments, []) if name in _OF_MANY:
                return self._apply(lambda *parts: functools.reduce(_OF_MANY[name], parts), *arguments)
            case ast.Call(ast.Name(name)) if name not in _OF_ONE | _OF_MANY:
                raise InputError(f"A formula has no function '{name}'.", suggest(name, _OF_ONE | _OF_MANY))
        raise InputError(
            f"A formula cannot hold '{ast.unparse(node)[:60]}'.",
            "Use numbers, names, + - * / ** and functions such as sqrt.",
        )

    def _apply(self, function: Callable[..., Any], *arguments: ast.expr) -> _Evaluator:
        parts = [self._compile(argument) for argument in arguments]
        return lambda values: function(*(part(values) for part in parts))
