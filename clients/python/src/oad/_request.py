"""What to ask of a network."""

from typing import Any, Literal, TypeAlias, TypedDict

from oad._errors import invalid
from oad._messages import keywords
from oad.v1 import request_pb2 as pb

Question: TypeAlias = (
    pb.EvaluateQuestion
    | pb.GridQuestion
    | pb.CurveQuestion
    | pb.SimulateQuestion
    | pb.WeightsQuestion
    | pb.RankQuestion
)


class Options(TypedDict, total=False):
    """The flags of `oad solve`. Times are seconds, and `math.inf` is an unlimited budget."""

    attack_budget: float
    design_budget: float
    penalty_weight: float
    normal_weight: float
    gap: float
    time_limit: float | None
    cell_time_limit: float | None
    iteration_limit: int | None
    algorithm: Literal["branch-and-cut", "ccg"]


def build_request(question: Question | None, options: Options) -> pb.Request:
    request = pb.Request()
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"there is no option {name!r}; the options are {', '.join(Options.__annotations__)}")
        _set_option(request.options, name, value)
    if question is not None:
        fields = request.DESCRIPTOR.oneofs_by_name["question"].fields
        field = next((field for field in fields if field.message_type is getattr(question, "DESCRIPTOR", None)), None)
        if field is None:
            raise TypeError(f"{question!r} is not a question, such as oad.GridQuestion; options go by name")
        getattr(request, field.name).CopyFrom(question)
    return request


def _set_option(options: pb.Options, name: str, value: Any) -> None:
    if value is None:
        return
    if name == "algorithm":
        algorithms = {word.replace("_", "-"): number for word, number in keywords(pb.Algorithm.DESCRIPTOR).items()}
        if value not in algorithms:
            raise invalid(f"the algorithm {value!r} is not one of {', '.join(algorithms)}")
        value = algorithms[value]
    try:
        setattr(options, name, value)
    except (TypeError, ValueError) as error:
        raise invalid(f"{name} cannot be {value!r}: {error}") from None
