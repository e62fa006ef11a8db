// Coordinate descent's two operations, on vectors of any length and alignment.

template <typename Real>
Real dot(const Real* a, const Real* b, Size size) {
  Pack<Real> even = {};
  Pack<Real> odd = {};
  Size at = 0;
  for (; at + 2 * width<Real> <= size; at += 2 * width<Real>) {
    even += load(a + at) * load(b + at);
    odd += load(a + at + width<Real>) * load(b + at + width<Real>);
  }
  if (at + width<Real> <= size) {
    even += load(a + at) * load(b + at);
    at += width<Real>;
  }
  Real rest = 0;
  for (; at < size; ++at) rest += a[at] * b[at];
  return total<Real>(even + odd) + rest;
}

template <typename Real>
void add_multiple(Real* sum, Real factor, const Real* values, Size size) {
  Size at = 0;
  for (; at + width<Real> <= size; at += width<Real>) {
    store(sum + at, load(sum + at) + factor * load(values + at));
  }
  for (; at < size; ++at) sum[at] += factor * values[at];
}
