// The lane vocabulary (see kernels/model/lanes/all-inl.h) on Highway: a lane is one element of a
// SIMD vector. kernels/cuda/warp-inl.h defines the same names for a GPU.

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::ScalableTag<float>;
using Ints = hn::RebindToSigned<Floats>;
using Words = hn::RebindToUnsigned<Floats>;

inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(Floats()));

/// A vector that a plain number converts to, so that formulas can be written as formulas.
template <class Tag>
struct Vector {
  hn::Vec<Tag> raw;

  Vector() = default;
  PF_LANES Vector(hn::Vec<Tag> lanes) : raw(lanes) {}
  PF_LANES Vector(hn::TFromD<Tag> value) : raw(hn::Set(Tag(), value)) {}
};

using Real = Vector<Floats>;
using Int = Vector<Ints>;
using Word = Vector<Words>;
using Mask = hn::Mask<Floats>;

PF_LANES Real operator+(Real a, Real b) { return hn::Add(a.raw, b.raw); }
PF_LANES Real operator-(Real a, Real b) { return hn::Sub(a.raw, b.raw); }
PF_LANES Real operator*(Real a, Real b) { return hn::Mul(a.raw, b.raw); }
PF_LANES Real operator/(Real a, Real b) { return hn::Div(a.raw, b.raw); }
PF_LANES Mask operator<(Real a, Real b) { return hn::Lt(a.raw, b.raw); }
PF_LANES Mask operator>(Real a, Real b) { return hn::Gt(a.raw, b.raw); }
PF_LANES Mask operator<=(Real a, Real b) { return hn::Le(a.raw, b.raw); }
PF_LANES Mask operator>=(Real a, Real b) { return hn::Ge(a.raw, b.raw); }
PF_LANES Mask operator==(Real a, Real b) { return hn::Eq(a.raw, b.raw); }

PF_LANES Int operator+(Int a, Int b) { return hn::Add(a.raw, b.raw); }
PF_LANES Int operator*(Int a, Int b) { return hn::Mul(a.raw, b.raw); }
PF_LANES Mask operator<(Int a, Int b) { return hn::RebindMask(Floats(), hn::Lt(a.raw, b.raw)); }
PF_LANES Mask operator==(Int a, Int b) { return hn::RebindMask(Floats(), hn::Eq(a.raw, b.raw)); }

PF_LANES Word operator>>(Word a, int bits) { return hn::ShiftRightSame(a.raw, bits); }
PF_LANES Word operator&(Word a, Word b) { return hn::And(a.raw, b.raw); }
PF_LANES Word operator^(Word a, Word b) { return hn::Xor(a.raw, b.raw); }

PF_LANES Real to_real(Int value) { return hn::ConvertTo(Floats(), value.raw); }
/// For words under 2^31.
PF_LANES Real to_real(Word value) {
  return hn::ConvertTo(Floats(), hn::BitCast(Ints(), value.raw));
}
/// For whole numbers from 0 to 2^23. Adding 2^23 leaves the number in the float's low bits.
PF_LANES Int to_int(Real value) {
  const Real shift = 0x1p23F;
  return hn::BitCast(Ints(), hn::Xor((value + shift).raw, shift.raw));
}

PF_LANES Mask both(Mask a, Mask b) { return hn::And(a, b); }
PF_LANES Mask either(Mask a, Mask b) { return hn::Or(a, b); }
PF_LANES Mask differ(Mask a, Mask b) { return hn::Xor(a, b); }
PF_LANES Real select(Mask mask, Real yes, Real no) { return hn::IfThenElse(mask, yes.raw, no.raw); }
PF_LANES Real add_where(Mask mask, Real sum, Real value) {
#if HWY_TARGET <= HWY_AVX3  // One masked instruction, which Highway 1.0 has no name for.
  return hn::Vec<Floats>{_mm512_mask_add_ps(sum.raw.raw, mask.raw, sum.raw.raw, value.raw.raw)};
#else
  return hn::Add(sum.raw, hn::IfThenElseZero(mask, value.raw));
#endif
}

PF_LANES Real min(Real a, Real b) { return hn::Min(a.raw, b.raw); }
/// `b` if `a` is NaN, which is what the x86 instruction does by itself.
PF_LANES Real max(Real a, Real b) {
  return HWY_ARCH_X86 && kLanes > 1 ? Real(hn::Max(a.raw, b.raw)) : select(a > b, a, b);
}
PF_LANES Real abs(Real a) { return hn::Abs(a.raw); }
PF_LANES Real floor(Real a) { return hn::Floor(a.raw); }
PF_LANES Real sqrt(Real a) { return hn::Sqrt(a.raw); }
PF_LANES Real fast_quotient(Real a, Real b) { return a / b; }

// Only the x86 estimates are good enough to use as they are.
inline constexpr bool kGoodEstimates = HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4;
PF_LANES Real approx_reciprocal(Real a) {
  return kGoodEstimates ? Real(hn::ApproximateReciprocal(a.raw)) : 1 / a;
}
PF_LANES Real approx_rsqrt(Real a) {
  return kGoodEstimates ? Real(hn::ApproximateReciprocalSqrt(a.raw)) : 1 / sqrt(a);
}

// Highway's logarithm, exponential and sine serve any argument, and take twice the work of these.

inline constexpr int kMantissaBits = 23;

/// For a positive, normal number, to 2e-7. It is split into a power of 2 and a factor m near 1, for
/// which log m = 2 atanh((m - 1) / (m + 1)) has a short series.
PF_LANES Real log(Real a) {
  const auto bits = hn::BitCast(Ints(), a.raw);
  const auto root_of_half = hn::BitCast(Ints(), Real(std::numbers::sqrt2_v<float> / 2).raw);
  const auto doublings = hn::ShiftRight<kMantissaBits>(hn::Sub(bits, root_of_half));
  const Real m = hn::BitCast(Floats(), hn::Sub(bits, hn::ShiftLeft<kMantissaBits>(doublings)));
  const Real t = (m - 1) / (m + 1);
  const Real s = t * t;
  return to_real(Int(doublings)) * std::numbers::ln2_v<float> +
         t * ((2 + s * (2.0F / 3)) + (s * s) * (2.0F / 5 + s * (2.0F / 7)));
}

/// For a base of at least 0. The clamps keep denormal numbers, which are slow, from arising.
PF_LANES Real power(Real base, Real exponent) {
  const Real logarithm = min(max(exponent * log(max(base, 1e-30F)), -60), 80);
  const auto doublings = hn::NearestInt((logarithm * std::numbers::log2e_v<float>).raw);
  const Real x = logarithm - to_real(Int(doublings)) * std::numbers::ln2_v<float>;
  const Real s = x * x;
  const Real high = (1.0F / 24 + x * (1.0F / 120)) + s * (1.0F / 720);
  const Real rest = (1 + x) + s * ((0.5F + x * (1.0F / 6)) + s * high);  // e^x, for |x| < 0.35.
  return hn::BitCast(
      Floats(), hn::Add(hn::BitCast(Ints(), rest.raw), hn::ShiftLeft<kMantissaBits>(doublings)));
}

/// Taking off whole half turns is exact in degrees. It leaves at most a right angle, where these
/// Taylor series are good to 6e-8.
PF_LANES void sine_and_cosine(Real degrees, Real& sine, Real& cosine) {
  const Real half_turns = hn::Round((degrees * (1.0F / 180)).raw);
  const Real sign = 1 - 2 * (half_turns - 2 * floor(half_turns * 0.5F));
  // The clamp is for angles so huge that their half turns cannot be counted in a float.
  const Real x = min(max(degrees - 180 * half_turns, -91), 91) * (std::numbers::pi_v<float> / 180);
  const Real s = x * x;
  const Real odd = 1.0F / 120 + s * (-1.0F / 5040 + s * (1.0F / 362880 - s * (1.0F / 39916800)));
  const Real even =
      -1.0F / 720 + s * (1.0F / 40320 + s * (-1.0F / 3628800 + s * (1.0F / 479001600)));
  sine = sign * (x + x * s * (-1.0F / 6 + s * odd));
  cosine = sign * (1 + s * (-0.5F + s * (1.0F / 24 + s * even)));
}

/// One x, y and z for all lanes, in a short vector.
using Triple [[gnu::vector_size(16)]] = float;

PF_LANES Triple to_triple(Float3 v) { return Triple{v.x, v.y, v.z, 0}; }
PF_LANES Float3 to_float3(Triple v) { return {v[0], v[1], v[2]}; }

PF_LANES Int lane_numbers() {
  alignas(64) static constexpr std::int32_t kNumbers[] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                          8, 9, 10, 11, 12, 13, 14, 15};
  return hn::Load(Ints(), kNumbers);
}
PF_LANES Mask lanes_below(int items) {
  const int lanes = items < 0 ? 0 : items < kLanes ? items : kLanes;
  if constexpr (kLanes != 4 && kLanes != 8) return hn::FirstN(Floats(), lanes);
  // Without mask registers, a load leaves the vector pipes free, and a comparison does not.
  alignas(64) static constexpr std::int32_t kOnes[16] = {-1, -1, -1, -1, -1, -1, -1, -1};
  return hn::MaskFromVec(hn::BitCast(Floats(), hn::LoadU(Ints(), kOnes + 8 - lanes)));
}
PF_LANES bool first_lane() { return true; }
PF_LANES void sync_lanes() {}

PF_LANES bool any(Mask mask) { return !hn::AllFalse(Floats(), mask); }
PF_LANES int count(Mask mask) { return static_cast<int>(hn::CountTrue(Floats(), mask)); }
PF_LANES float reduce_sum(Real a) { return hn::GetLane(hn::SumOfLanes(Floats(), a.raw)); }
PF_LANES float reduce_max(Real a) { return hn::GetLane(hn::MaxOfLanes(Floats(), a.raw)); }

template <class Lanes>
class EachLane;

template <class Tag>
class EachLane<Vector<Tag>> {
 public:
  PF_LANES explicit EachLane(Vector<Tag> lanes) {
    hn::Store(lanes.raw, Tag(), values_);
    asm("" : "+m"(values_));  // Else GCC extracts lanes from the register: far slower.
  }
  PF_LANES hn::TFromD<Tag> operator[](int lane) const { return values_[lane]; }
  /// Reads memory each time. GCC would keep all lanes in registers between two gathers, and spill
  /// them to vector registers, from which they come back slowly.
  PF_LANES hn::TFromD<Tag> reload(int lane) const {
    return static_cast<const volatile hn::TFromD<Tag>&>(values_[lane]);
  }

 private:
  HWY_ALIGN hn::TFromD<Tag> values_[kLanes];
};

// Loads and stores.

PF_LANES Real load(const float* from) { return hn::LoadU(Floats(), from); }
PF_LANES Real load_table(const float* from) { return load(from); }
PF_LANES Int load_table(const int* from) { return hn::LoadU(Ints(), from); }
PF_LANES void store(float* to, Real values) { hn::StoreU(values.raw, Floats(), to); }

/// Touches only `items` floats; the other lanes get 0.
PF_LANES Real load_partial(const float* from, int items) {
  if (items >= kLanes) return load(from);
  // AVX2 may fault on a lane that is masked out, but only if that lies in another page.
  constexpr std::uintptr_t kPage = 4096;
  if (!HWY_MEM_OPS_MIGHT_FAULT ||
      (HWY_TARGET == HWY_AVX2 && items > 0 &&
       reinterpret_cast<std::uintptr_t>(from) % kPage <= kPage - sizeof(Real))) {
    return hn::MaskedLoad(lanes_below(items), Floats(), from);
  }
  HWY_ALIGN float copy[kLanes] = {};
  for (int i = 0; i < items; ++i) copy[i] = from[i];
  return load(copy);
}

PF_LANES Real load_writable(const float* from, int items) { return load_partial(from, items); }

PF_LANES void store_partial(float* to, int items, Real values) {
  if (items >= kLanes) return store(to, values);
#if HWY_MEM_OPS_MIGHT_FAULT
  const EachLane<Real> copy(values);
#pragma GCC unroll 8  // A loop to `items` would become a call of memcpy.
  for (int i = 0; i < kLanes - 1; ++i) {
    if (i < items) to[i] = copy[i];
  }
#else
  hn::BlendedStore(values.raw, hn::FirstN(Floats(), items), Floats(), to);
#endif
}

PF_LANES void load_triples(const float* from, Real& x, Real& y, Real& z) {
  hn::LoadInterleaved3(Floats(), from, x.raw, y.raw, z.raw);
}

using Offsets = EachLane<Int>;

inline constexpr int kFloatsALoad = 1;

/// No vector is wider than a group, so all lanes take the same point.
template <int kGroup>
class EachPoint {
 public:
  static_assert(kGroup == kLanes);

  struct Point {
    Real x, y, z;
    int offset;

    PF_LANES void load_table(const float* table, Real (&values)[kFloatsALoad]) const {
      values[0] = load(table + offset);
    }
  };

  PF_LANES EachPoint(Real x, Real y, Real z, Int offset, float* /*scratch*/)
      : x_(x), y_(y), z_(z), offsets_(offset) {}
  PF_LANES Point operator[](int lane) const {
    return {x_[lane], y_[lane], z_[lane], offsets_[lane]};
  }

 private:
  EachLane<Real> x_, y_, z_;
  Offsets offsets_;
};

// Plain loads beat the gather instruction, which many processors run as microcode.
#if HWY_TARGET == HWY_SCALAR
PF_LANES void gather_pairs(const float* table, const Offsets& offsets, Real& first, Real& second) {
  first = table[offsets[0]];
  second = table[offsets[0] + 1];
}
PF_LANES void gather_triples(const float* table, const Offsets& offsets, Real (&values)[3]) {
  for (int i = 0; i < 3; ++i) values[i] = table[offsets[0] + i];
}
#else
/// Two or four floats, repeated all over a vector.
template <int kFloats>
PF_LANES hn::Vec<Floats> load_repeated(const float* from) {
  if constexpr (kFloats == 4) return hn::LoadDup128(Floats(), from);
  double pair;
  std::memcpy(&pair, from, sizeof pair);
  return hn::BitCast(Floats(), hn::Set(hn::Repartition<double, Floats>(), pair));
}

/// A vector is made of blocks of four lanes. Each block gets the floats at the offset of its own
/// lane `lane`. Transposing four such vectors then takes no shuffle across blocks, which is slow.
template <int kFloats>
PF_LANES hn::Vec<Floats> load_blocks(const float* table, const Offsets& offsets, int lane) {
  auto blocks = load_repeated<kFloats>(table + offsets.reload(kLanes - 4 + lane));
#pragma GCC unroll 4
  for (int end = kLanes - 4; end > 0; end -= 4) {
    const auto block = load_repeated<kFloats>(table + offsets.reload(end - 4 + lane));
    blocks = kLanes == 8 ? hn::ConcatUpperLower(Floats(), blocks, block)
                         : hn::IfThenElse(hn::FirstN(Floats(), end), block, blocks);
  }
  return blocks;
}

PF_LANES void gather_pairs(const float* table, const Offsets& offsets, Real& first, Real& second) {
  const auto even = hn::InterleaveLower(Floats(), load_blocks<2>(table, offsets, 0),
                                        load_blocks<2>(table, offsets, 2));
  const auto odd = hn::InterleaveLower(Floats(), load_blocks<2>(table, offsets, 1),
                                       load_blocks<2>(table, offsets, 3));
  first = hn::InterleaveLower(Floats(), even, odd);
  second = hn::InterleaveUpper(Floats(), even, odd);
}

/// Also reads a fourth float.
PF_LANES void gather_triples(const float* table, const Offsets& offsets, Real (&values)[3]) {
  const Floats tag;
  const auto a = load_blocks<4>(table, offsets, 0);
  const auto b = load_blocks<4>(table, offsets, 1);
  const auto c = load_blocks<4>(table, offsets, 2);
  const auto d = load_blocks<4>(table, offsets, 3);
  const auto even = hn::InterleaveLower(tag, a, c);
  const auto odd = hn::InterleaveLower(tag, b, d);
  values[0] = hn::InterleaveLower(tag, even, odd);
  values[1] = hn::InterleaveUpper(tag, even, odd);
  values[2] =
      hn::InterleaveLower(tag, hn::InterleaveUpper(tag, a, c), hn::InterleaveUpper(tag, b, d));
}
#endif

/// Also reads the float after each offset, so a table needs one of padding.
PF_LANES Real gather(const float* table, const Offsets& offsets) {
  Real wanted;
  Real next;
  gather_pairs(table, offsets, wanted, next);
  return wanted;
}

/// A table of cells would take four times the cache that the rows do, so the CPU is given none.
inline constexpr bool kGathersQuads = false;
PF_LANES void gather_quads(const float* table, Int indices, Mask /*wanted*/, Real& first,
                           Real& second, Real& third, Real& fourth) {
  const Offsets offsets(indices * Int(4));
  gather_pairs(table, offsets, first, second);
  gather_pairs(table + 2, offsets, third, fourth);
}

/// Prefetches the `floats` that follow one lane's offset in a table.
PF_LANES void prefetch(const float* table, const Offsets& offsets, int lane, int floats) {
  constexpr int kLine = 16;
  const float* from = table + offsets[lane];
  for (int i = 0; i < floats; i += kLine) __builtin_prefetch(from + i);
  __builtin_prefetch(from + floats - 1);
}

// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011) with a counter in each lane. Random123 and
// cuRAND have it for one counter at a time only; the tests hold this to the same bits.

struct Block {
  Word x, y, z, w;
};

struct Product {
  Word high, low;
};

/// Multiplies the even lanes. The odd lanes of the result hold anything.
PF_LANES Product wide_product(Word a, std::uint32_t b) {
#if HWY_TARGET == HWY_SCALAR
  const std::uint64_t product = std::uint64_t{hn::GetLane(a.raw)} * b;
  return {static_cast<std::uint32_t>(product >> 32), static_cast<std::uint32_t>(product)};
#else
  const auto product = hn::BitCast(Words(), hn::MulEven(a.raw, Word(b).raw));
  return {hn::DupOdd(product), product};
#endif
}

/// Moves the odd lanes to the even ones, and back between those of `even`.
#if HWY_TARGET == HWY_SCALAR
PF_LANES Word odd_lanes(Word words) { return words; }
PF_LANES Word interleaved(Word even, Word /*odd*/) { return even; }
#else
PF_LANES Word odd_lanes(Word words) { return hn::DupOdd(words.raw); }
PF_LANES Word interleaved(Word even, Word odd) {
  return hn::OddEven(hn::DupEven(odd.raw), even.raw);
}
#endif

PF_LANES Block philox_round(const Block& block, Word low_key, Word high_key) {
  const Product first = wide_product(block.x, 0xD2511F53);
  const Product second = wide_product(block.z, 0xCD9E8D57);
  return {second.high ^ (block.y ^ low_key), second.low, first.high ^ (block.w ^ high_key),
          first.low};
}

/// The even and the odd lanes go through the rounds apart, which saves shuffling them in each.
PF_LANES Block philox(const Draw& draw, std::uint32_t individual, Int genes) {
  Block even{hn::BitCast(Words(), genes.raw), individual, draw.number, draw.flight};
  Block odd{odd_lanes(even.x), even.y, even.z, even.w};
  auto low_key = static_cast<std::uint32_t>(draw.seed);
  auto high_key = static_cast<std::uint32_t>(draw.seed >> 32);
  for (int round = 0; round < 10; ++round) {
    even = philox_round(even, low_key, high_key);
    odd = philox_round(odd, low_key, high_key);
    low_key += 0x9E3779B9;
    high_key += 0xBB67AE85;
  }
  return {interleaved(even.x, odd.x), interleaved(even.y, odd.y), interleaved(even.z, odd.z),
          interleaved(even.w, odd.w)};
}

PF_LANES Int scaled_below(Word word, int bound) {
  const Word scaled =
      interleaved(wide_product(word, bound).high, wide_product(odd_lanes(word), bound).high);
  return hn::BitCast(Ints(), scaled.raw);
}
