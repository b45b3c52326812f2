"""A stand-in for the clock."""

from boxwise.model.budget import Budget


class Polls(Budget):
    """A budget that ends after a number of polls, so that a stop is repeatable."""

    def __init__(self, count):
        super().__init__()
        self.count = count

    def expired(self):
        self.count -= 1
        if self.count < 0:
            self.stopped_by = "time limit"
        return self.count < 0
