"""What `solve` hands back."""

from boxwise.model.solution import ResultData


class Result(ResultData):
    """A policy with its exact cost. `status` is `optimal` (proved), `bounded` or `approximate`.

    With `fixed_order`, the status and the bound speak of fixed-order policies only.
    """

    def __str__(self) -> str:
        from boxwise.views.report import result_text  # on use, to keep start-up quick

        return result_text(self)

    def _repr_svg_(self) -> str:
        from boxwise.views.drawing.pictures import notebook_svg

        return notebook_svg(self)
