"""What each command does. Each returns the text for standard output."""

import json
from argparse import Namespace
from dataclasses import fields
from functools import partial
from typing import Any

import osmt
from osmt.cli.reading import read_instance
from osmt.cli.terminal import GAP_IN_THE_PROOF, notify, table
from osmt.evaluation import verdicts
from osmt.evaluation.catalogue import FRAMEWORKS, find_policy
from osmt.evaluation.result import Result
from osmt.evaluation.trace import Event
from osmt.features.lp import as_cvxpy, as_latex
from osmt.features.player.export import html_of
from osmt.figures import captions
from osmt.model import theory
from osmt.model.generators import FAMILIES, Recipe
from osmt.model.instance import Instance
from osmt.model.lp import Solution
from osmt.support import files
from osmt.support.wording import counted, number, span

_EDGES_LISTED = 50
_BOUNDS = {
    "attn1": "guarantee",
    "attn2": "the paper's ratio, whose proof has a gap; the guarantee of attn2-repaired",
    "attn3": "the paper's ratio, whose proof has a gap; see attn3-repaired",
    "attn3-repaired": "guarantee",
    "two-sided": "the paper's guarantee of attn1 with item timeouts",
    "two-sided-tight": "the tight guarantee of the same, at the worst timeout",
    "upper": "the paper's ceiling, which is not tight",
}
_MEANINGS = {
    "lp": "the benchmark LP",
    "sequence-lp": "a tighter LP, of whole orders",
    "offline": "the best, knowing who will come",
    "optimal": "the best online policy",
}


def solve(options: Namespace) -> str:
    """Solve an instance's LP, and give its solution or its statement."""
    instance = read_instance(options)
    if options.source == "cvxpy":
        return as_cvxpy.script(instance).rstrip()
    solution = osmt.solve(instance)
    if options.source == "latex":
        return as_latex.document(solution).rstrip()
    if options.json:
        keys = ("family", "offline", "online", "capacity", "used", "dual")
        constraints = [{name: getattr(row, name) for name in keys} for row in solution.constraints()]
        return json.dumps({"value": solution.value, "edges": _edges(solution), "constraints": constraints})
    edges, values = solution.instance.edges, solution.edge_values
    used = [e for e in range(len(edges)) if solution.f[e] > 0]
    listed = sorted(sorted(used, key=lambda e: -values[e])[:_EDGES_LISTED])
    rows = [
        [*edges[e][:2], *(number(x, 4) for x in (*edges[e][2:], solution.f[e], solution.g[e], values[e]))]
        for e in listed
    ]
    body = table(["item", "buyer type", "p", "w", "f", "g", "value"], rows, (0, 1))
    rest = f" These are the {len(listed)} most valuable; --json lists all." if len(used) > len(listed) else ""
    return (
        f"{_heading(solution)}\n\n{body}\n\nThe LP uses {len(used):,} of {counted(len(edges), 'edge')}.{rest}"
    )


def simulate(options: Namespace) -> str:
    """Measure some policies on an instance, and tabulate them beside their theory."""
    policies = [find_policy(name) for name in options.policy or FRAMEWORKS]
    instance = read_instance(options)
    how = {"black_box": options.black_box, "exact": options.exact, "workers": options.workers}
    how["against"] = options.against or "lp"
    results = [osmt.simulate(instance, name, options.runs, options.seed, **how) for name in policies]
    notify(warning for result in results for warning in result.warnings)
    notify(f"{result.policy}: {shortfall}" for result in results for shortfall in result.shortfalls)
    solution = results[0].solution
    if solution.value == 0:
        notify(["There is nothing to earn on this instance, so every ratio is 1 by convention."])
    if options.json:
        return _results_as_json(results, options)
    lines = [_heading(solution), f"{captions.of_methods(results, intervals=False)} Seed {options.seed}."]
    header = ["policy", "reward", "std. error", "ratio", "theory", "ratio is"]
    rows = [_result_row(result) for result in results]
    if options.against:
        lines.append(captions.of_yardstick(results[0]))
        header.insert(4, f"share of {options.against}")
        for row, result in zip(rows, results, strict=True):
            row.insert(4, "-" if result.method == "none" else span(*result.share, "{:.4f}".format))
    if any(result.guarantee is not None and not result.proved for result in results):
        lines.append(GAP_IN_THE_PROOF)
    return "\n".join([*lines, "", table(header, rows, (0, len(header) - 1))])


def _result_row(result: Result) -> list[str]:
    figures = [number(result.mean, 6), number(result.stderr, 2), f"{result.ratio:.4f}"]
    if result.method == "none":
        figures = ["-", "-", "-"]
    standing = verdicts.standing(result)
    if result.guarantee is None:
        return [result.policy, *figures, "-", str(standing)]
    return [result.policy, *figures, f"{result.guarantee:.4f}", standing.beside(result.about.theory_name)]


def _results_as_json(results: list[Result], options: Namespace) -> str:
    first = results[0]
    summary: dict[str, Any] = {"lp_value": first.lp_value, "rounds": first.solution.instance.rounds}
    summary |= {"runs": first.runs, "seed": options.seed, "exact": options.exact}
    if options.against:
        summary |= {"against": options.against, "yardstick": first.yardstick._asdict()}
    return json.dumps(summary | {"results": [_result(result, bool(options.against)) for result in results]})


def trace(options: Namespace) -> str:
    """List the events of one run, or write it as a player."""
    instance = read_instance(options)
    run = osmt.trace(instance, options.policy, options.seed, options.run, black_box=options.black_box)
    if options.html:
        files.write(options.html, html_of(run).encode())
    if options.json:
        return json.dumps({"reward": run.reward, "events": run.events})
    if options.html:
        return f"Wrote {options.html}. The run earns {number(run.reward, 6)}."
    rows = [
        [str(e["round"]), e["kind"], e["online"] or "", e["offline"] or "", _detail(e)] for e in run.events
    ]
    body = table(["round", "event", "buyer", "item", ""], rows, (1, 2, 3, 4))
    return f"{body}\n\nReward {number(run.reward, 6)}"


def yardsticks(options: Namespace) -> str:
    """Tabulate the four values that a reward can be measured against."""
    instance = read_instance(options)
    found = osmt.yardsticks(instance, options.runs, options.seed)
    if options.json:
        return json.dumps({name: each._asdict() for name, each in found.items()})
    solution = osmt.solve(instance)
    rows = [
        [
            name,
            span(each.low, each.high, partial(number, digits=6)),
            span(solution.share(each.low), solution.share(each.high), "{:.4f}".format),
            each.method,
            _MEANINGS[name],
        ]
        for name, each in found.items()
    ]
    body = table(["yardstick", "value", "share of the LP", "known as", "is"], rows, (0, 3, 4))
    return f"{instance.name}: {instance.size_in_words}\n\n{body}"


def bounds(options: Namespace) -> str:
    """Tabulate the ratios that a black box gives."""
    shares = osmt.bounds(options.rounds, black_box=options.black_box)
    if options.json:
        return json.dumps(shares)
    horizon = "in the limit" if options.rounds is None else f"for {counted(options.rounds, 'round')}"
    rows = [[name, f"{share:.5f}", _BOUNDS[name]] for name, share in shares.items()]
    return (
        f"{table(['bound', f'share of the LP {horizon}', ''], rows, (0, 2))}\n\n"
        f"The true ceiling is lower: in the limit, no policy can promise more than "
        f"{theory.HARD_INSTANCE_LIMIT:.5f}, the most that can be earned on the complete instance."
    )


def generate(options: Namespace) -> str:
    """Make an instance of a family, and save it."""
    recipe = {field.name: getattr(options, field.name) for field in fields(Recipe) if field.name in options}
    is_fixed = options.family in FAMILIES and FAMILIES[options.family].layout is None
    if is_fixed and (ignored := sorted(recipe.keys() - {"items", "seed"})):
        notify([f"The {options.family} instance is fixed by --items alone. Ignored: {', '.join(ignored)}."])
    return _save(osmt.generate(options.family, **recipe), options.output)


def convert(options: Namespace) -> str:
    """Read an instance, and save it in another format."""
    return _save(read_instance(options), options.output)


def _save(instance: Instance, path: str) -> str:
    notify(osmt.save(instance, path))
    return f"Wrote {path}: {instance.size_in_words}."


def _heading(solution: Solution) -> str:
    return f"{solution.instance.name}: {solution.instance.size_in_words}\nLP value {solution.value:.8g}"


def _edges(solution: Solution) -> list[dict[str, Any]]:
    pairs = zip(solution.instance.edges, solution.f.tolist(), strict=True)
    return [{"offline": edge.offline, "online": edge.online, "f": f} for edge, f in pairs]


def _result(result: Result, with_share: bool) -> dict[str, Any]:
    """Return a result as its JSON object. One that could not be measured has null for each figure."""
    figures = {name: getattr(result, name) for name in ("mean", "stderr", "ratio")}
    figures["round_rewards"] = result.round_rewards.tolist()
    if with_share:
        figures["share"] = result.share
    if result.method == "none":
        figures = dict.fromkeys(figures)
    plain = ("policy", "method", "guarantee", "proved", "shortfalls", "warnings", "seconds")
    edges = zip(_edges(result.solution), result.probes.tolist(), strict=True)
    return {
        **{name: getattr(result, name) for name in plain},
        **figures,
        "safe": result.safe.tolist(),
        "edges": [edge | {"probes": probes} for edge, probes in edges],
    }


def _detail(event: Event) -> str:
    if event["kind"] == "plan":
        return ", ".join(event["order"]) or "nothing"
    if "success" not in event:
        return ""
    outcome = "fails" if not event["success"] else "succeeds"
    earned = f", earns {number(event['reward'], 6)}" if event["success"] and event["kind"] == "probe" else ""
    real = event["real_chance"]
    chance = f" (real with chance {number(real, 2)})" if real is not None and real < 1 else ""
    return outcome + earned + chance
