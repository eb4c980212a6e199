"""List algorithms, studies or instances"""

from argparse import ArgumentParser, Namespace


def options(parser: ArgumentParser) -> None:
    parser.add_argument("what", choices=["algorithms", "studies", "instances"])


def main(arguments: Namespace) -> None:
    rows = {"algorithms": _algorithms, "studies": _studies, "instances": _instances}[arguments.what]()
    width = max(map(len, rows))
    print("\n".join(f"{name:{width}}  {text}" for name, text in rows.items()))


def _algorithms() -> dict[str, str]:
    from tsalbp.solvers import registry

    return {name: registry.description(name) for name in registry.names()}


def _studies() -> dict[str, str]:
    import yaml

    from tsalbp import locations

    files = locations.shipped_files("experiments")
    return {name: yaml.safe_load(path.read_bytes())["description"] for name, path in files.items()}


def _instances() -> dict[str, str]:
    from tsalbp import locations
    from tsalbp.instances import benchmarks

    def state(name: str) -> str:
        return "on this machine" if benchmarks.local_file(name) else "downloaded on first use"

    rows = {name: state(name) for name in benchmarks.catalogue() if not name.startswith("otto/")}
    rows["nissan"] = "the same as ntigen/P2"
    rows |= {f"otto/n{size}-1 ... otto/n{size}-525": state(f"otto/n{size}-1") for size in (20, 50, 100, 1000)}
    rows["generated/nTASKS-SEED"] = "made on the spot, such as generated/n50-1"
    for name, path in locations.shipped_files("conf", "instances").items():
        rows[name] = "a set for studies: " + path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
    return rows
