"""Bi-criterion ants with a MAX-MIN update: the archive deposits, levels are bounded, and a stalled colony restarts."""

from dataclasses import dataclass

import tsalbp


@dataclass(frozen=True)
class MaxMin(tsalbp.BiCriterion):
    initial: float = 1.0
    lowest: float = 0.01
    patience: int = 200

    def update_pheromone(self, state):
        pheromone, front = state.pheromone, state.archive_objectives
        pheromone.evaporate(self.rho)
        best = front.min(axis=0)
        for line, objectives in zip(state.archive_lines, front):
            for matrix in (0, 1):  # stations, area
                pheromone.deposit(line, self.rho * best[matrix] / objectives[matrix], matrix=matrix)
        pheromone.clip(self.lowest, self.initial)

        if front.tolist() != state.memory.get("front"):
            state.memory.update(front=front.tolist(), since=state.iteration)
        elif state.iteration - state.memory["since"] >= self.patience:
            pheromone.write(self.initial)
            state.memory["since"] = state.iteration
