"""Answering for one target, or for a list of them."""

import json
from argparse import Namespace
from typing import Any

import pandas as pd

import mmb
from mmb.errors import InputError
from mmb.io import edges_csv, write_answer
from mmb.stability import bootstrap, learn_many, sweep_alpha
from mmb_explorer.cli.run import output
from mmb_explorer.cli.run.question import Question, pose_question
from mmb_explorer.frames.answer import answer_text


def execute(args: Namespace) -> int:
    output.check_destinations(args)
    question = pose_question(args)
    if len(question.targets) > 1 or args.targets_file:
        _answer_many(question, args)
    else:
        _answer_one(question, args)
    return 0


def _answer_one(question: Question, args: Namespace) -> None:
    run = mmb.learn(question.data, question.targets[0], **question.options)
    record, sections, notices = run.to_dict(), [answer_text(run)], [*run.notices]
    for name, check in (("bootstrap", _bootstrap), ("sweep", _sweep)):
        if getattr(args, name):
            record[name], section, more = check(question, args)
            sections.append(section)
            notices += more
    output.tell([*question.notices, *notices])
    if args.html:
        from mmb_explorer.exports import run_html

        output.write_file(args.html, run_html(run))
    format = output.answer_format(args)
    readable = "\n\n".join(section.rstrip() for section in sections)
    _deliver(args, record, readable, write_answer(run, format) if format else "")
    if args.format and not args.out:
        output.tell(sections[1:])


def _bootstrap(question: Question, args: Namespace) -> tuple[dict[str, Any], str, list[str]]:
    assert isinstance(question.data, pd.DataFrame)
    result = bootstrap(
        question.data,
        question.targets[0],
        resamples=args.bootstrap,
        seed=args.seed,
        **_workers(args, "Resamples"),
        **question.options,
    )
    table = result.frequencies()
    record = {"resamples": len(result.answers), "seed": args.seed, "edges": _records(table)}
    title = f"Each edge, read from {result.target}, in {len(result.answers)} resamples:"
    return record, _section(title, table), list(result.notices)


def _sweep(question: Question, args: Namespace) -> tuple[list[Any], str, list[str]]:
    assert isinstance(question.data, pd.DataFrame)
    result = sweep_alpha(
        question.data, question.targets[0], **_workers(args, "Levels"), **question.options
    )
    levels = zip(result.alphas, result.answers, result.stop_rules, strict=True)
    record = [{"alpha": alpha, "edges": edges, "stop_rule": rule} for alpha, edges, rule in levels]
    cut = [f"{level['alpha']:g}" for level in record if level["stop_rule"] == "budget"]
    notices = [f"The budget cut the sweep short at alpha {', '.join(cut)}."] if cut else []
    title = f"Each edge, read from {result.target}, at each significance level:"
    return record, _section(title, result.table()), notices


def _answer_many(question: Question, args: Namespace) -> None:
    if args.html or args.sweep or output.answer_format(args) not in (None, "csv"):
        raise InputError(
            "Several targets give one table, as text, CSV or JSON. "
            "For --html, --sweep or a graph format, give one target."
        )
    table = learn_many(
        question.data,
        question.targets,
        resamples=args.bootstrap or 0,
        seed=args.seed,
        **_workers(args, "Runs"),
        **question.options,
    )
    notices = list(table.attrs.get("notices", ()))
    output.tell([*question.notices, *notices])
    attributes = question.data.attrs if isinstance(question.data, pd.DataFrame) else {}
    record = {
        "targets": question.targets,
        "rows": _records(table),
        **{name: question.options[name] for name in ("latents", "method", "alpha")},
        "preparation": list(attributes.get("preparation", ())),
        "notices": notices,
    }
    _deliver(args, record, output.aligned(table), edges_csv(table))


def _workers(args: Namespace, what: str) -> dict[str, Any]:
    return {"jobs": args.jobs, "scheduler": args.scheduler, "progress": output.counter(what)}


def _section(title: str, table: pd.DataFrame) -> str:
    return f"{title}\n{output.aligned(table) if len(table) else 'No edge was found in any.'}"


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(table.to_json(orient="records"))


def _deliver(args: Namespace, record: dict[str, Any], readable: str, formatted: str) -> None:
    if args.out:
        output.write_file(args.out, formatted)
    if args.json:
        print(json.dumps(record, indent=2))
    elif args.format and not args.out:
        print(formatted, end="")
    else:
        print(readable)
