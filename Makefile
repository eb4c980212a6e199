PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test wheel install

run: install
	$(BIN)/tsalbp run demo

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest -n 2 --dist worksteal

# The built wheel, installed read-only and used from outside the checkout.
wheel: install
	tmp=$$(mktemp -d) && trap 'chmod -R u+w $$tmp; rm -rf $$tmp' EXIT && \
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir $$tmp . && \
	$(BIN)/python -m pip install --quiet --no-deps --target $$tmp/site $$tmp/*.whl && \
	chmod -R a-w $$tmp/site && cd $$tmp && export PYTHONPATH=$$tmp/site && \
	"$(CURDIR)/$(BIN)/python" -c 'import tsalbp; assert "/site/" in tsalbp.__file__' && \
	site/bin/tsalbp solve "$(CURDIR)/examples/pump.csv" --cycle-time 60 --area 4 --algorithm greedy --out line.html && \
	site/bin/tsalbp run demo 'algorithms=[greedy]' problem.minimize=stations stages.B=null

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
