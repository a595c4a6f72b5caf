"""Write the traced formula as CUDA C."""

from gpu_kernels.tracer import Trace, input_names

# Without fused multiply-adds, the device rounds each cell as the other back ends do.
COMPILER_OPTIONS = ("--fmad=false",)

_VERBS = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "minimum": "fmin({}, {})",
    "maximum": "fmax({}, {})",
}

_KERNELS = """\
// Generated from gpu_kernels/cell.py. Lanes are the inner axis of every array, so that a warp's accesses coalesce.

// One thread takes one lane through one tile. state: [point, field, lane]. rates: [field, class, lane].
extern "C" __global__ void step_tiles(
    const long long* __restrict__ tiles, const double* __restrict__ terms, const double* __restrict__ calendar,
    const int* __restrict__ columns, const double* __restrict__ rates, double* __restrict__ state,
    double* __restrict__ partial, long long points, long long classes, long long lanes, long long scenarios)
{{
    const long long tile = blockIdx.x;
    const long long lane = (long long)blockIdx.y * blockDim.x + threadIdx.x;
    if (lane >= lanes) return;
    const long long place = tiles[3 * tile] * lanes + lane;
{open_tile}
    for (long long point = tiles[3 * tile + 1]; point < tiles[3 * tile + 2]; ++point) {{
        double* cell = state + point * {state_fields} * lanes + lane;
        const int* column = columns + (lane / scenarios * points + point) * {schedule_fields};
{body}
    }}
{close_tile}
}}

// One thread adds up one lane of one class, tile after tile, with no atomics. partial: [tile, field, lane].
extern "C" __global__ void sum_tiles(
    const long long* __restrict__ first_tile, const double* __restrict__ partial, double* __restrict__ sums,
    long long classes, long long lanes)
{{
    const long long index = blockIdx.x;
    const long long lane = (long long)blockIdx.y * blockDim.x + threadIdx.x;
    if (lane >= lanes) return;
    for (long long field = 0; field < {sum_fields}; ++field) {{
        double total = 0.0;
        for (long long tile = first_tile[index]; tile < first_tile[index + 1]; ++tile)
            total += partial[(tile * {sum_fields} + field) * lanes + lane];
        sums[(field * classes + index) * lanes + lane] = total;
    }}
}}
"""


def cuda_source(trace: Trace) -> str:
    terms, sums = input_names("terms"), range(len(trace.sums))
    open_tile = [
        *(f"const double {name} = {value!r};" for name, value in trace.constants.items()),
        *(
            f"const double {name} = rates[{i} * classes * lanes + place];"
            for i, name in enumerate(input_names("rates"))
        ),
        *(f"double sum{i} = 0.0;" for i in sums),
    ]
    body = [
        *(f"const double {name} = cell[{i} * lanes];" for i, name in enumerate(input_names("state"))),
        *(f"const double {name} = terms[point * {len(terms)} + {i}];" for i, name in enumerate(terms)),
        *(f"const double {name} = calendar[column[{i}]];" for i, name in enumerate(input_names("year"))),
        *(f"const double {op.name} = {_VERBS[op.verb].format(op.left, op.right)};" for op in trace.operations),
        *(f"cell[{i} * lanes] = {name};" for i, name in enumerate(trace.state)),
        *(f"sum{i} += {name};" for i, name in enumerate(trace.sums)),
    ]
    return _KERNELS.format(
        state_fields=len(trace.state),
        schedule_fields=len(input_names("year")),
        sum_fields=len(sums),
        open_tile="\n".join(f"    {line}" for line in open_tile),
        body="\n".join(f"        {line}" for line in body),
        close_tile="\n".join(f"    partial[(tile * {len(sums)} + {i}) * lanes + lane] = sum{i};" for i in sums),
    )
