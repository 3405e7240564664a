// What a program can print, as a deterministic automaton.
//
// A language is an interned automaton state: whether it accepts, and the language after each symbol.
// Going through the graph's components from the bottom up, a state's language is the union of its
// successors', so an acyclic program comes out minimal in one pass. A component that prints in a cycle has
// no finite term; languages refer to its nodes by number, and `resolve` unfolds those on demand.

import { ACCEPTS } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { BulkVector } from '../memory/bulk-vector';
import { Hash } from '../memory/hash';
import { pollSometimes } from '../memory/host';
import { KeyIndex } from '../memory/key-index';
import { Vector } from '../memory/vector';
import { acceptAsIs, internRecord, scratch } from '../values/intern';
import { Val, Value } from '../values/value';
import { Components } from './components';
import { StateGraph } from './state-graph';

// A language's words are pairs, sorted by their first word: a symbol and a language, or else `ACCEPTS`
// or a reference, and 0.

/** A small integer, which no symbol is, refers to all that the node of that number can print. */
function isReference(word: u32): bool {
  return Val.isSmall(word);
}

let components = changetype<Components>(0);
let languages = changetype<BulkVector<u32>>(0);
/** For the nodes of cyclic components: their language, unfolded by one edge. */
let unfoldings = changetype<BulkVector<u32>>(0);
let unions = changetype<KeyIndex>(0);
let unionResults = changetype<Vector<u32>>(0);
let references = changetype<KeyIndex>(0);
let nothing: Value = 0;

function sealLanguage(start: i32): Value {
  pollSometimes();
  const length = scratch.length - start;
  scratch.length = start;
  return internRecord(Kind.Internal, scratch.words.from(start), length, acceptAsIs);
}

function single(first: u32, second: Value): Value {
  const start = scratch.length;
  scratch.push(first);
  scratch.push(second);
  return sealLanguage(start);
}

function union(a: Value, b: Value): Value {
  if (a === b || b === nothing) return a;
  if (a === nothing) return b;
  const number = unions.add(Hash.pair(min(a, b), max(a, b)));
  if (number < unionResults.length) return unionResults[number];
  unionResults.push(0);
  const start = scratch.length;
  for (let i = 0, j = 0; i < Val.length(a) || j < Val.length(b); ) {
    const fromA = j === Val.length(b) || (i < Val.length(a) && Val.word(a, i) <= Val.word(b, j));
    const fromB = i === Val.length(a) || (j < Val.length(b) && Val.word(b, j) <= Val.word(a, i));
    const rest =
      fromA && fromB ? union(Val.word(a, i + 1), Val.word(b, j + 1)) : fromA ? Val.word(a, i + 1) : Val.word(b, j + 1);
    scratch.push(fromA ? Val.word(a, i) : Val.word(b, j));
    scratch.push(rest);
    if (fromA) i += 2;
    if (fromB) j += 2;
  }
  const result = sealLanguage(start);
  unionResults[number] = result;
  return result;
}

/** The union over a node's edges. Those within its component count only if that is cyclic. */
function afterEdges(node: i32): Value {
  const graph = StateGraph.current.graph;
  let language = nothing;
  for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
    let rest = languages[graph.targets[edge]];
    if (!rest) continue;
    const printed = StateGraph.current.printed[edge];
    for (let i = Val.optionalLength(printed) - 1; i >= 0; i--) rest = single(Val.word(printed, i), rest);
    language = union(language, rest);
  }
  return language;
}

function printsInCycle(component: i32): bool {
  const graph = StateGraph.current.graph;
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
      if (StateGraph.current.printed[edge] && components.of(graph.targets[edge]) === component) return true;
    }
  }
  return false;
}

function describeComponent(component: i32): void {
  const first = components.firstMember(component);
  const end = components.endMember(component);
  let language = components.isBottom(StateGraph.current.graph, component) ? single(ACCEPTS, 0) : nothing;
  if (printsInCycle(component)) {
    for (let i = first; i < end; i++) languages[components.members[i]] = single(Val.small(components.members[i]), 0);
    for (let i = first; i < end; i++)
      unfoldings[components.members[i]] = union(language, afterEdges(components.members[i]));
  } else {
    for (let i = first; i < end; i++) language = union(language, afterEdges(components.members[i]));
    for (let i = first; i < end; i++) languages[components.members[i]] = language;
  }
}

/** The language of the initial state. */
export function findLanguages(): Value {
  components = Components.create();
  languages = BulkVector.create<u32>();
  unfoldings = BulkVector.create<u32>();
  unions = KeyIndex.create();
  unionResults = Vector.create<u32>();
  references = KeyIndex.create();
  nothing = sealLanguage(scratch.length);
  components.find(StateGraph.current.graph);
  languages.zero(StateGraph.current.graph.size);
  unfoldings.zero(StateGraph.current.graph.size);
  for (let component = 0; component < components.count; component++) describeComponent(component);
  return languages[0];
}

/** Notes a language's references, and returns the rest of it. */
function withoutReferences(language: Value): Value {
  const start = scratch.length;
  for (let i = 0; i < Val.length(language); i += 2) {
    if (isReference(Val.word(language, i))) references.add(Val.smallOf(Val.word(language, i)));
    else scratch.append(Val.words(language).from(i), 2);
  }
  return sealLanguage(start);
}

/** The same language, with only `ACCEPTS` and symbols at its top. */
export function resolveLanguage(language: Value): Value {
  references.clear();
  let resolved = withoutReferences(language);
  for (let i = 0; i < references.size; i++)
    resolved = union(resolved, withoutReferences(unfoldings[<i32>references.keys[i]]));
  return resolved;
}
