PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test soak wheel install reproduce benchmarks docs

run: install
	$(BIN)/tsalbp run demo

test: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest -n 2 --dist worksteal

# The manual as a site, in site/index.html. A broken link fails it.
docs: .venv/docs
	$(BIN)/mkdocs build

# A long hunt for a false proof. `make soak SOAK="--cases 500 --first 20000"` tries others.
soak: install
	$(BIN)/python -m tests.soak $(SOAK)

# The built wheel, installed read-only and used from outside the checkout.
wheel: install
	tmp=$$(mktemp -d) && trap 'chmod -R u+w $$tmp; rm -rf $$tmp' EXIT && \
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir $$tmp . && \
	$(BIN)/python -m pip install --quiet --no-deps --target $$tmp/site $$tmp/*.whl && \
	chmod -R a-w $$tmp/site && cd $$tmp && export PYTHONPATH=$$tmp/site && \
	"$(CURDIR)/$(BIN)/python" -c 'import tsalbp; assert "/site/" in tsalbp.__file__' && \
	site/bin/tsalbp solve "$(CURDIR)/examples/pump.csv" --cycle-time 60 --area 4 --algorithm greedy --out line.html && \
	site/bin/tsalbp run demo 'algorithms=[greedy]' problem.minimize=stations stages.B=null

# Every reproduction at a budget for two cores. `make reproduce-moaco` does one; the same command resumes.
STUDIES := moaco moaco-price moaco-choices ant-system ant-system-choices robustness space-sharing tool-sharing \
	tool-sharing-large multi-manned multi-manned-choices best-fronts

reproduce: $(STUDIES:%=reproduce-%)

reproduce-%: install
	$(BIN)/tsalbp run $* $(BUDGET)
	$(BIN)/python tools/keep_tables.py results/$* 'tsalbp run $* $(BUDGET)' $(FIGURES:%='%')
	$(BIN)/python tools/write_tables.py

reproduce-moaco: BUDGET = budget.seconds=2
reproduce-moaco: FIGURES = critical-difference-* anytime-* front-1-* front-10-*
reproduce-moaco-price: BUDGET = budget.seconds=0.5 seeds=5
reproduce-moaco-choices: BUDGET = budget.seconds=0.5 seeds=2
reproduce-moaco-choices: FIGURES = sweep_floor
reproduce-ant-system: BUDGET = budget.seconds=1
reproduce-ant-system-choices: BUDGET = budget.seconds=0.5
reproduce-robustness: BUDGET = budget.seconds=20
reproduce-robustness: FIGURES = r3-*
reproduce-space-sharing: BUDGET = budget.seconds=10
reproduce-space-sharing: FIGURES = space-gains-*
reproduce-tool-sharing: BUDGET = budget.seconds=10
reproduce-tool-sharing: FIGURES = tool-*
reproduce-tool-sharing-large: BUDGET = budget.seconds=0.5
reproduce-multi-manned: BUDGET = budget.seconds=3
reproduce-multi-manned: FIGURES = manned-*
reproduce-multi-manned-choices: BUDGET = budget.seconds=3 seeds=3
reproduce-best-fronts: BUDGET = budget.seconds=5
reproduce-best-fronts: FIGURES = front-1-* front-8-* front-10-* anytime-*

# Timings, each beside its yardstick. They want idle cores. `make benchmark-colonies ARGS=1` runs one, with arguments.
BENCHMARKS := colonies subclasses nsga2 threads campaigns workers reading

benchmarks: $(BENCHMARKS:%=benchmark-%)

benchmark-%: .venv/benchmarks
	$(BIN)/python benchmarks/$*.py $(ARGS)

# The extras of pyproject.toml, which running a study does not need.
.venv/dev .venv/docs .venv/benchmarks: .venv/installed
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[$(@F)]'
	touch $@

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@
