// The lane vocabulary (see kernels/model/lanes/all-inl.h) on Highway: values and arithmetic.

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
using Whole = Vector<Ints>;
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

PF_LANES Whole operator+(Whole a, Whole b) { return hn::Add(a.raw, b.raw); }
PF_LANES Whole operator*(Whole a, Whole b) { return hn::Mul(a.raw, b.raw); }
PF_LANES Mask operator<(Whole a, Whole b) { return hn::RebindMask(Floats(), hn::Lt(a.raw, b.raw)); }
PF_LANES Mask operator==(Whole a, Whole b) {
  return hn::RebindMask(Floats(), hn::Eq(a.raw, b.raw));
}

PF_LANES Word operator>>(Word a, int bits) { return hn::ShiftRightSame(a.raw, bits); }
PF_LANES Word operator&(Word a, Word b) { return hn::And(a.raw, b.raw); }
PF_LANES Word operator^(Word a, Word b) { return hn::Xor(a.raw, b.raw); }

PF_LANES Real to_real(Whole value) { return hn::ConvertTo(Floats(), value.raw); }
/// For words under 2^31.
PF_LANES Real to_real(Word value) {
  return hn::ConvertTo(Floats(), hn::BitCast(Ints(), value.raw));
}
/// For whole numbers from 0 to 2^23, which adding that much leaves in the low bits.
PF_LANES Whole to_whole(Real value) {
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

// Only the x86 estimates are good enough to use as they are.
inline constexpr bool kGoodEstimates = HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4;
PF_LANES Real rough_reciprocal(Real a) {
  return kGoodEstimates ? Real(hn::ApproximateReciprocal(a.raw)) : 1 / a;
}
PF_LANES Real rough_reciprocal_root(Real a) {
  return kGoodEstimates ? Real(hn::ApproximateReciprocalSqrt(a.raw)) : 1 / sqrt(a);
}

/// For a base of at least 0. The floors keep denormal numbers, which are slow, from arising.
PF_LANES Real power(Real base, Real exponent) {
  const Real logarithm = exponent * hn::Log(Floats(), max(base, 1e-30F).raw);
  return hn::Exp(Floats(), max(logarithm, -60).raw);
}

PF_LANES void sine_and_cosine(Real degrees, Real& sine, Real& cosine) {
  const Real wrapped = degrees - 360 * Real(hn::Round((degrees * (1.0F / 360)).raw));
  const Real radians = wrapped * (std::numbers::pi_v<float> / 180);
  sine = hn::Sin(Floats(), radians.raw);
  cosine = hn::Cos(Floats(), radians.raw);
}

PF_LANES Whole lane_numbers() {
  alignas(64) static constexpr std::int32_t kNumbers[] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                          8, 9, 10, 11, 12, 13, 14, 15};
  return hn::Load(Ints(), kNumbers);
}
PF_LANES bool first_lane() { return true; }
PF_LANES void sync_lanes() {}

PF_LANES bool any(Mask mask) { return !hn::AllFalse(Floats(), mask); }
PF_LANES int count(Mask mask) { return static_cast<int>(hn::CountTrue(Floats(), mask)); }
PF_LANES float total(Real a) { return hn::GetLane(hn::SumOfLanes(Floats(), a.raw)); }
PF_LANES float greatest(Real a) { return hn::GetLane(hn::MaxOfLanes(Floats(), a.raw)); }

template <class Lanes>
class EachLane;

template <class Tag>
class EachLane<Vector<Tag>> {
 public:
  PF_LANES explicit EachLane(Vector<Tag> lanes) {
    hn::Store(lanes.raw, Tag(), values_);
    asm("" : "+m"(values_));  // Or GCC takes the lanes from the register, which is far slower.
  }
  PF_LANES hn::TFromD<Tag> operator[](int lane) const { return values_[lane]; }

 private:
  HWY_ALIGN hn::TFromD<Tag> values_[kLanes];
};
