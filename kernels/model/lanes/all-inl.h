// The arithmetic of scoring and variation, written once for a CUDA warp and for a CPU's vectors.
//
// A lane is one thread of a warp, or one element of a SIMD vector. `kLanes` lanes work on one path
// together, each on one of a chunk of consecutive samples, legs or genes. A `Real` holds a float
// for each lane. A plain `float` is the same in all of them, and so is every branch. This sums the
// lengths of a path's legs:
//
//   Real sum = 0;
//   for (const LaneChunk chunk : path.over_legs()) {
//     sum = sum + chunk.masked(sqrt(squared(path.leg(chunk).step)));
//   }
//   return reduce_sum(sum);
//
// An engine defines the vocabulary below (cpu/highway-inl.h, cuda/warp-inl.h) and then includes
// this file in the same namespace. These are not templates because GCC will not inline one
// instruction set's intrinsics into a template that was declared outside that set's target pragma.
//
//   PF_LANES, kLanes                    function qualifiers; the number of lanes
//   Real, Int, Word, Mask               a float, int32, uint32 or bool in each lane, with operators
//   Triple, to_triple, to_float3        an x, y and z that all lanes share, with operators
//   lane_numbers, lanes_below           0, 1, 2 ...; and the mask of those below n
//   first_lane                          whether to write a value that all lanes share
//   load, store, load_triples           consecutive floats, or x, y, z triples, in scratch memory
//   sync_lanes                          a lane may read what another stored only after this
//   load_table                          consecutive values from a read-only, padded table
//   load_partial, store_partial         only the first n lanes, for genes, which are not padded
//   load_writable                       `load_partial` of floats that the kernel also writes
//   Offsets                             an index into a table for each lane
//   gather, gather_pairs, gather_triples   read the float at each offset, or two, or three
//   gather_quads                        read four floats at each index, if `kGathersQuads`
//   prefetch                            fetch the floats at one lane's offset early
//   EachLane                            lets all lanes read one lane's value, with []
//   EachPoint<kGroup>                   the same for x, y, z and an offset into a table; given [i],
//                                       the n-th group of `kGroup` lanes reads lane i + n's,
//                                       and loads `kFloatsALoad` floats a lane from that offset on
//   any, count, reduce_sum, reduce_max  combine all lanes into one value
//   select, add_where                   mask ? a : b; and mask ? sum + value : sum
//   both, either, differ                and, or and xor of masks
//   min, max, abs, floor, sqrt, log, power, sine_and_cosine (of degrees), to_real, to_int
//   fast_quotient                       a / b to two units in the last place, for |b| below 1e37
//   approx_reciprocal, approx_rsqrt     1 / x and 1 / sqrt(x), to a relative 4e-4 or better
//   Block, philox, scaled_below         four random words; a word as one of 0 .. n - 1
//
// There are no include guards: these files are compiled once for each instruction set.

// clang-format off
#include "kernels/model/lanes/geometry-inl.h"
#include "kernels/model/lanes/ground-inl.h"
#include "kernels/model/lanes/path-inl.h"
#include "kernels/model/lanes/zones-inl.h"
#include "kernels/model/lanes/polygons-inl.h"
#include "kernels/model/lanes/arcs-inl.h"
#include "kernels/model/lanes/threat-inl.h"
#include "kernels/model/lanes/travel-inl.h"
#include "kernels/model/lanes/terms-inl.h"
#include "kernels/model/lanes/limits-inl.h"
#include "kernels/model/lanes/score-inl.h"
#include "kernels/model/lanes/encoding-inl.h"
#include "kernels/model/lanes/variation-inl.h"
#include "kernels/model/lanes/moves-inl.h"
#include "kernels/model/lanes/make-inl.h"
// clang-format on
