"""What a person can do about a held list. A waiver is never the advice: it is offered with what it costs."""

from shlex import quote

from cenik_schemas.messages import Message, plural
from ingest.language import Language
from ingest.language.names import FIELDS
from ingest.model import Finding, PriceList

SETTABLE = ("supplier", "product", "segment", "distributor", "valid_from", "valid_to", "regulated_from")
TAUGHT = {"unknown_row": "", "unread_term": " --sentence"}  # the errors that wordings answer, with `teach`'s option


def suggested(finding: Finding, lang: Language) -> str:
    """What taking its suggestion does; empty if it has none."""
    suggestion, parts = finding.suggestion, []
    if "net" in suggestion:
        parts.append(Message("{amount} without VAT", amount=suggestion["net"]))
    if "gross" in suggestion:
        parts.append(Message("{amount} with VAT", amount=suggestion["gross"]))
    if "vat" in suggestion:
        parts.append(Message("take the VAT off every price"))
    if "swap" in suggestion:
        parts.append(Message("swap the rates {rates}", rates=tuple(suggestion["swap"].split())))
    if "prices" in suggestion and len(finding.fills) == 1:
        parts.append(Message("{amount} without VAT, from the book", amount=finding.fills[0].net))
    elif "prices" in suggestion:
        parts.append(plural("{count} price from the book", "{count} prices from the book", len(finding.fills)))
    elif finding.fills and not parts:
        parts.append(plural("work out {count} price", "work out {count} prices", len(finding.fills)))
    fields = (f"{lang.field(n)}: {lang.header_value(n, value)}" for n, value in suggestion.items() if n in FIELDS)
    return ", ".join((*map(lang.show, parts), *fields))


def commands(held: PriceList, target: str) -> list[str]:
    """The command lines that lead to a right tariff. A person has to fill in each `…`."""
    taught = {each.quote: TAUGHT[each.code] for each in held.errors if each.code in TAUGHT and each.quote}
    lines = [f"cenik teach{option} -- {quote(text)} …" for text, option in taught.items()]
    if options := _corrections(held):
        lines.append(f"cenik accept {target} {' '.join(options)} --reason …")
    elif {each.code for each in held.errors} == {"reissued"}:
        lines.append(f"cenik accept {target} --reason …")
    elif not lines:
        lines.append(f"cenik enter {target} --set 'all energy VT=…' --set … --reason …")
    return [*lines, f"cenik reject {target} --reason …"]


def _corrections(held: PriceList) -> list[str]:
    answered = [each for each in held.errors if each.suggestion or each.fills]
    covered = {key for each in answered for key in each.keys}
    unanswered = [each for each in held.errors if each not in answered]
    fields = [name for name in ("distributor", "valid_from") if not getattr(held.header, name)]
    fields += [each.about for each in unanswered if each.about in SETTABLE]
    options = ["--suggestions"] if answered else []
    options += [f"--{name.replace('_', '-')} …" for name in dict.fromkeys(fields) if name]
    if held.sheet.tables:
        return [*options, "--table …"]
    prices = dict.fromkeys(each.price for each in unanswered if each.price and each.price not in covered)
    return options + [f"--set {quote(f'{price}=…')}" for price in prices]
