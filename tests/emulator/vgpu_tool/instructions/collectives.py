"""Barriers and warp collectives."""

from __future__ import annotations

from ..codegen import FunctionWriter
from ..ptx import Instruction
from .table import handles, result, sources


def collective(w: FunctionWriter, operation: str, mask: str, value: str = "0", lane: str = "0") -> str:
    """A u64 with the result in its low half and the lanes that took part in its high half."""
    w.kernel.needs_fibers = True
    return f"t->host->warp(VG_{operation.upper()}, {w.read(mask, 'u32')}, {value}, {lane}, {w.site()})"


@handles("bar barrier", "cta warp sync arrive red popc and or aligned")
def barrier(w: FunctionWriter, i: Instruction) -> str:
    if i.has("warp"):
        return collective(w, "sync", i.operands[0]) + ";"
    w.kernel.needs_fibers = True
    operands = i.operands[1:-1] if i.has("red") else i.operands
    number, count = (w.read(operand, "u32") for operand in [*operands, "0"][:2])
    vote = w.read(i.operands[-1], "pred") if i.has("red") else "0"
    if i.has("and"):
        vote = f"!{vote}"
    aligned = i.opcode == "bar" or i.has("aligned")
    votes = f"t->host->barrier({number}, {count}, {vote}, {int(not i.has('arrive'))}, {int(aligned)}, {w.site()})"
    if not i.has("red"):
        return votes + ";"
    return result(w, i, votes + {"popc": "", "and": " == 0", "or": " != 0"}[i.pick("popc and or")])


def value_and_predicate(w: FunctionWriter, i: Instruction, value: str, predicate: str) -> str:
    first, _, second = i.operands[0].partition("|")
    return w.assign(first, "b32", value) + w.assign(second or "_", "pred", predicate)


@handles("shfl", "sync up down bfly idx")
def shuffle(w: FunctionWriter, i: Instruction) -> str:
    value, offset, clamp, _ = sources(w, i)
    lane = f"vg_shuffle_source(VG_{i.pick('up down bfly idx').upper()}, VG_LANE, {offset}, {clamp})"
    exchange = collective(w, "shuffle", i.operands[4], value, "lane < 0 ? VG_LANE : lane")
    return f"{{ s32 lane = {lane}; u32 got = {exchange}; {value_and_predicate(w, i, 'got', 'lane >= 0')} }}"


@handles("vote", "sync all any uni ballot")
def vote(w: FunctionWriter, i: Instruction) -> str:
    unanimous = "(u32)got == got >> 32"
    outcomes = {"ballot": "got", "any": "(u32)got != 0", "all": unanimous, "uni": f"!(u32)got || {unanimous}"}
    ballot = collective(w, "ballot", i.operands[2], w.read(i.operands[1], "pred"))
    return f"{{ u64 got = {ballot}; {result(w, i, outcomes[i.pick('all any uni ballot')])} }}"


@handles("match", "sync any all")
def match(w: FunctionWriter, i: Instruction) -> str:
    peers = collective(w, "match", i.operands[2], w.read(i.operands[1], i.types[0]))
    unanimous = "(u32)got == got >> 32"
    value = "got" if i.has("any") else f"{unanimous} ? got : 0"
    return f"{{ u64 got = {peers}; {value_and_predicate(w, i, value, unanimous)} }}"


@handles("redux", "sync add min max and or xor", floats=False)
def reduce_warp(w: FunctionWriter, i: Instruction) -> str:
    value = f"(s64){w.read(i.operands[1], i.types[0])}"
    return result(w, i, collective(w, i.pick("add min max and or xor"), i.operands[2], value))


@handles("activemask")
def active_mask(w: FunctionWriter, i: Instruction) -> str:
    return result(w, i, collective(w, "active", "0"))


@handles("nanosleep")
def sleep(w: FunctionWriter, i: Instruction) -> str:
    w.kernel.needs_fibers = True
    return f"t->host->yield(0, {w.site()});"
