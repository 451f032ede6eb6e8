// WGSL's types and built-in functions in C++, with WGSL's layout in memory. It includes nothing, so it compiles quickly.
using f32 = float;
using i32 = int;
using u32 = unsigned;

template <class T> constexpr u32 alignment = alignof(T);

// An index that is out of range is clamped, as robust access allows.
inline u32 within(u32 index, u32 length) { return index < length ? index : length - 1; }

template <class T, u32 N> struct vec {
  T entries[N];
  vec() = default;
  explicit vec(T all) { for (u32 k = 0; k < N; k++) entries[k] = all; }
  template <class... A> requires(sizeof...(A) == N) vec(A... given) : entries{T(given)...} {}
  template <u32 M, class... A> requires(M < N && M + sizeof...(A) == N) vec(vec<T, M> head, A... rest) {
    const T tail[] = {T(rest)...};
    for (u32 k = 0; k < N; k++) entries[k] = k < M ? head[k] : tail[k - M];
  }
  template <class S> explicit vec(vec<S, N> other) { for (u32 k = 0; k < N; k++) entries[k] = T(other[k]); }
  T &operator[](u32 k) { return entries[within(k, N)]; }
  T operator[](u32 k) const { return entries[within(k, N)]; }
  template <u32... K> vec<T, sizeof...(K)> swizzle() const { return {entries[K]...}; }
};
template <class T, u32 N> constexpr u32 alignment<vec<T, N>> = sizeof(T) * (N == 3 ? 4 : N);

template <class T> struct Padded { alignas(alignment<T>) T value; };

template <class T, u32 N = 0> struct array {
  Padded<T> items[N];
  array() = default;
  template <class... A> requires(sizeof...(A) == N) explicit array(A... given) : items{{T(given)}...} {}
  T &operator[](u32 k) { return items[within(k, N)].value; }
  const T &operator[](u32 k) const { return items[within(k, N)].value; }
};
template <class T, class... A> array(T, A...) -> array<T, 1 + sizeof...(A)>;

// An array with no length is a storage binding.
template <class T> struct array<T, 0> {
  Padded<T> *items;
  u32 length;
  T &operator[](u32 k) const { return items[within(k, length)].value; }
};
template <class T> u32 arrayLength(const array<T> *of) { return of->length; }

template <class T> void bind_resource(T &uniform, char *bytes, u32) { __builtin_memcpy(&uniform, bytes, sizeof(T)); }
template <class T> void bind_resource(array<T> &storage, char *bytes, u32 size) {
  storage = {(Padded<T> *)bytes, u32(size / sizeof(Padded<T>))};
}

template <u32 Columns, u32 Rows> struct mat : array<vec<f32, Rows>, Columns> {
  mat() = default;
  template <class... A> requires(sizeof...(A) == Columns) mat(A... columns) : array<vec<f32, Rows>, Columns>(columns...) {}
  template <class... A> requires(sizeof...(A) == Columns * Rows) mat(A... given) {
    const f32 entries[] = {f32(given)...};
    for (u32 k = 0; k < Columns * Rows; k++) (*this)[k / Rows][k % Rows] = entries[k];
  }
};

#define TYPES(N) \
  template <class T> using vec##N = vec<T, N>; \
  using vec##N##f = vec<f32, N>; using vec##N##i = vec<i32, N>; using vec##N##u = vec<u32, N>; \
  using mat##N##x2f = mat<N, 2>; using mat##N##x3f = mat<N, 3>; using mat##N##x4f = mat<N, 4>;
TYPES(2) TYPES(3) TYPES(4)

template <class To, class From> To bitcast(From x) { return __builtin_bit_cast(To, x); }

// Conversions of floats to integers saturate.
template <class T> u32 to_u32(T x) { return u32(x); }
template <class T> i32 to_i32(T x) { return i32(x); }
inline u32 to_u32(f32 x) { return x >= 0x1p32f ? 0xffffff00u : x > 0 ? u32(x) : 0; }
inline i32 to_i32(f32 x) { return x >= 0x1p31f ? 0x7fffff80 : x > -0x1p31f ? i32(x) : i32(0x80000000u); }

// Division and shifts are defined for all integers in WGSL. `x / y` is translated to `x / checked / y`, which binds as
// tightly as the plain operator.
constexpr struct Checked {} checked;
template <class T> struct Left { T value; };
template <class A, class B> bool traps(A x, B y) {
  using T = decltype(x + y);
  if constexpr (__is_same(T, f32)) return false;
  else return y == 0 || (__is_same(T, i32) && u32(x) == 0x80000000u && i32(y) == -1);
}
inline f32 modulo(f32 x, f32 y) { return x - y * __builtin_truncf(x / y); }
template <class A, class B> auto modulo(A x, B y) { return x % y; }
#define CHECKED(op, result) \
  template <class T> Left<T> operator op(T x, Checked) { return {x}; } \
  template <class A, class B> auto operator op(Left<A> left, B y) { const A x = left.value; return result; }
CHECKED(/, traps(x, y) ? x : x / y)
CHECKED(%, traps(x, y) ? 0 : modulo(x, y))
CHECKED(<<, x << (y & 31))
CHECKED(>>, x >> (y & 31))

template <class A, class B> auto select(A no, B yes, bool condition) { return condition ? yes : no; }
template <class A, class B> auto min(A x, B y) { return y < x ? y : x; }
template <class A, class B> auto max(A x, B y) { return x < y ? y : x; }
inline f32 min(f32 x, f32 y) { return __builtin_fminf(x, y); }
inline f32 max(f32 x, f32 y) { return __builtin_fmaxf(x, y); }
template <class T> T abs(T x) { return x < 0 ? -x : x; }
template <class T> T sign(T x) { return T((x > 0) - (x < 0)); }
inline f32 pow(f32 x, f32 y) { return __builtin_powf(x, y); }
inline f32 fma(f32 x, f32 y, f32 z) { return x * y + z; }
inline f32 ldexp(f32 x, i32 exponent) { return __builtin_ldexpf(x, exponent); }
inline f32 inverseSqrt(f32 x) { return 1 / __builtin_sqrtf(x); }
inline u32 countLeadingZeros(u32 x) { return x ? __builtin_clz(x) : 32; }
inline u32 firstLeadingBit(u32 x) { return 31 - countLeadingZeros(x); }
inline u32 countOneBits(u32 x) { return __builtin_popcount(x); }

// Functions and operators on vectors work entry by entry, and a scalar stands for each entry.
template <class T> constexpr u32 width = 0;
template <class T, u32 N> constexpr u32 width<vec<T, N>> = N;
template <class T> T entry_of(T x, u32) { return x; }
template <class T, u32 N> T entry_of(vec<T, N> x, u32 k) { return x[k]; }
template <class F, class... A> auto entrywise(F f, A... operands) {
  constexpr u32 N = (width<A> | ...);
  vec<decltype(f(entry_of(operands, 0)...)), N> result;
  for (u32 k = 0; k < N; k++) result[k] = f(entry_of(operands, k)...);
  return result;
}
template <class... A> concept SomeVector = (width<A> | ...) > 0;

#define UNARY(name, builtin) \
  inline f32 name(f32 x) { return __builtin_##builtin##f(x); } \
  template <class T, u32 N> auto name(vec<T, N> v) { return entrywise([](T x) { return name(x); }, v); }
UNARY(abs, fabs) UNARY(sqrt, sqrt) UNARY(floor, floor) UNARY(ceil, ceil) UNARY(trunc, trunc) UNARY(round, rint)
UNARY(exp, exp) UNARY(exp2, exp2) UNARY(log, log) UNARY(log2, log2)

#define BINARY(name, result) \
  template <class A, class B> requires SomeVector<A, B> auto name(A a, B b) { \
    return entrywise([](auto x, auto y) { return result; }, a, b); \
  }
#define OPERATOR(op) BINARY(operator op, x op y)
#define ASSIGNING(op) \
  OPERATOR(op) template <class T, u32 N, class B> void operator op##=(vec<T, N> &a, B b) { a = vec<T, N>(a op b); }
ASSIGNING(+) ASSIGNING(-) ASSIGNING(*) ASSIGNING(&) ASSIGNING(|) ASSIGNING(^)
OPERATOR(<) OPERATOR(<=) OPERATOR(>) OPERATOR(>=) OPERATOR(==) OPERATOR(!=)
BINARY(min, min(x, y)) BINARY(max, max(x, y))

#define CHECKED_VECTORS(op) \
  template <class A, class B> requires SomeVector<A, B> auto operator op(Left<A> left, B b) { \
    return entrywise([](auto x, auto y) { return x op checked op y; }, left.value, b); \
  }
CHECKED_VECTORS(/) CHECKED_VECTORS(%) CHECKED_VECTORS(<<) CHECKED_VECTORS(>>)

#define PREFIX(op) template <class T, u32 N> auto operator op(vec<T, N> v) { return entrywise([](T x) { return op x; }, v); }
PREFIX(-) PREFIX(~) PREFIX(!)

template <class T, class C, u32 N> auto select(vec<T, N> no, vec<T, N> yes, vec<C, N> conditions) {
  return entrywise([](T x, T y, C condition) { return condition ? y : x; }, no, yes, conditions);
}
template <class A, class B, class C> auto clamp(A x, B low, C high) { return min(max(x, low), high); }
template <class T, u32 N> T dot(vec<T, N> x, vec<T, N> y) {
  T total = x[0] * y[0];
  for (u32 k = 1; k < N; k++) total += x[k] * y[k];
  return total;
}
template <class T, u32 N> bool any(vec<T, N> v) { return dot(vec<u32, N>(v), vec<u32, N>(1u)) > 0; }
template <class T, u32 N> bool all(vec<T, N> v) { return !any(!v); }

// Invocations run one after another, so an atomic is a plain number.
template <class T> using atomic = T;
template <class T> T atomicLoad(const T *place) { return *place; }
template <class T, class V> void atomicStore(T *place, V value) { *place = value; }
#define ATOMIC(name, result) \
  template <class T, class V> T atomic##name(T *place, V given) { \
    const T old = *place, value = given; \
    *place = result; \
    return old; \
  }
ATOMIC(Add, old + value) ATOMIC(Sub, old - value) ATOMIC(Min, min(old, value)) ATOMIC(Max, max(old, value))
ATOMIC(And, old & value) ATOMIC(Or, old | value) ATOMIC(Xor, old ^ value) ATOMIC(Exchange, value)

template <class T> struct Exchange { T old_value; bool exchanged; };
template <class T, class A, class B> Exchange<T> atomicCompareExchangeWeak(T *place, A expected, B value) {
  const T old = *place;
  if (old == T(expected)) *place = value;
  return {old, old == T(expected)};
}
