"""A solver as a program, which could be in any language: always take the longest task that fits.

Its last argument is a JSON file with `instance`, `problem`, `seed` and `budget`. It prints its lines as JSON.
"""

import json
import sys
from fractions import Fraction
from pathlib import Path

request = json.loads(Path(sys.argv[-1]).read_text(), parse_float=Fraction)
cycle_time = Fraction(request["problem"]["cycle_time"])
left = sorted(request["instance"]["tasks"], key=lambda task: -Fraction(task["time"]))
assignment, station, room = {}, 1, cycle_time
while left:
    ready = (task for task in left if all(name in assignment for name in task.get("after", [])))
    if task := next((task for task in ready if Fraction(task["time"]) <= room), None):
        left.remove(task)
        assignment[task["name"]], room = station, room - Fraction(task["time"])
    else:
        station, room = station + 1, cycle_time
print(json.dumps({"lines": [{"assignment": assignment}], "evaluations": 1}))
