// The state map of one batch.
//
// Each chunk gives two maps, the leaves of a tree. `settle` runs every state over the chunk's
// first bytes. By then most runs have merged or fallen into a sink, so `finish` runs only the
// distinct survivors over the rest; the second map's other entries are never read. `reduce`
// composes one level of the tree in place, and the root ends up as map 0.
//
// The software Vulkan device silently ends an invocation's loops after 65,535 iterations. No
// invocation here makes more than a quarter of `chunk_len`, plus 3.

struct Parameters {
    len: u32,
    // Both are multiples of 4.
    chunk_len: u32,
    settle_len: u32,
    chunks: u32,
    states: u32,
    classes: u32,
    // A minimal DFA has at most two. A missing one is a number that no state has.
    sinks: vec2<u32>,
    // For `reduce`: the distance between the two maps that are composed.
    stride: u32,
}

struct Survivors {
    count: atomic<u32>,
    // chunk * states + state
    list: array<u32>,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
// The class of each of the 256 bytes, then a row of targets for each state.
@group(0) @binding(1) var<storage, read> table: array<u32>;
@group(0) @binding(2) var<storage, read> input: array<u32>;
@group(0) @binding(3) var<storage, read_write> maps: array<atomic<u32>>;
@group(0) @binding(4) var<storage, read_write> survivors: Survivors;

const WORKGROUP = 64u;
// In a chunk's second map: this state is in the list of survivors already.
const LISTED = 0xffffffffu;

struct Invocation {
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
}

fn number(invocation: Invocation) -> u32 {
    return invocation.id.y * invocation.groups.x * WORKGROUP + invocation.id.x;
}

fn entry(map: u32, state: u32) -> u32 {
    return map * parameters.states + state;
}

fn is_sink(state: u32) -> bool {
    return state == parameters.sinks.x || state == parameters.sinks.y;
}

// Reads the lowest byte of `word`.
fn next(state: u32, word: u32) -> u32 {
    return table[256u + state * parameters.classes + table[word & 0xffu]];
}

// The state after the bytes `first..last` of a chunk, or as many of them as the batch has.
fn run(start: u32, chunk: u32, first: u32, last: u32) -> u32 {
    let end = min(chunk * parameters.chunk_len + last, parameters.len);
    var at = chunk * parameters.chunk_len + first;
    var state = start;
    for (; at + 4u <= end; at += 4u) {
        if is_sink(state) {
            return state;
        }
        let word = input[at / 4u];
        state = next(next(next(next(state, word), word >> 8u), word >> 16u), word >> 24u);
    }
    for (; at < end; at++) {
        state = next(state, input[at / 4u] >> (at % 4u * 8u));
    }
    return state;
}

@compute @workgroup_size(WORKGROUP)
fn settle(invocation: Invocation) {
    let chunk = number(invocation) / parameters.states;
    let start = number(invocation) % parameters.states;
    if chunk >= parameters.chunks {
        return;
    }
    let state = run(start, chunk, 0u, parameters.settle_len);
    atomicStore(&maps[entry(2u * chunk, start)], state);

    let second = entry(2u * chunk + 1u, state);
    if is_sink(state) {
        atomicStore(&maps[second], state);
    } else if atomicExchange(&maps[second], LISTED) != LISTED {
        survivors.list[atomicAdd(&survivors.count, 1u)] = entry(chunk, state);
    }
}

@compute @workgroup_size(WORKGROUP)
fn finish(invocation: Invocation) {
    if number(invocation) >= atomicLoad(&survivors.count) {
        return;
    }
    let survivor = survivors.list[number(invocation)];
    let chunk = survivor / parameters.states;
    let start = survivor % parameters.states;
    let state = run(start, chunk, parameters.settle_len, parameters.chunk_len);
    atomicStore(&maps[entry(2u * chunk + 1u, start)], state);
}

@compute @workgroup_size(WORKGROUP)
fn reduce(invocation: Invocation) {
    let left = number(invocation) / parameters.states * 2u * parameters.stride;
    let right = left + parameters.stride;
    if right >= 2u * parameters.chunks {
        return;
    }
    let place = entry(left, number(invocation) % parameters.states);
    atomicStore(&maps[place], atomicLoad(&maps[entry(right, atomicLoad(&maps[place]))]));
}
