"""Stand-ins for the clock."""

from collections import Counter

from boxwise.model.budget import Budget


class Clock:
    """A budget's time moves only when it is read, by `tick` seconds."""

    def __init__(self):
        self.tick = 0
        self._seconds = Counter()

    def read(self, budget):
        now = self._seconds[budget]
        self._seconds[budget] += self.tick
        return now

    def skip(self, seconds):
        """Move on the time of the budgets that have been read so far."""
        self._seconds.update(dict.fromkeys(self._seconds, seconds))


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
