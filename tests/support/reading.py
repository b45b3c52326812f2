"""Reading a table from memory, and telling whether two problems are the same."""

import io

from boxwise import load


def read(content, problem=None, **options):
    return load(io.BytesIO(content.encode() if isinstance(content, str) else content), problem, **options)


def essence(problem):
    terms = problem.kind, problem.threshold, problem.ceiling
    return terms, problem.boxes, problem.costs, problem.scenarios, problem.weights, problem.labels, problem.rows()
