# The greedy rule of the thesis on space and tool sharing
_target_: tsalbp.solvers.greedy.Greedy
