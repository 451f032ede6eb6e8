// The names that WGSL allows.

/** The keywords and reserved words of the WGSL specification. */
const RESERVED = `NULL Self abstract active alias alignas alignof as asm asm_fragment async attribute auto await become
binding_array break case cast catch class co_await co_return co_yield coherent column_major common compile
compile_fragment concept const const_assert const_cast consteval constexpr constinit continue continuing crate debugger
decltype default delete demote demote_to_helper diagnostic discard do dynamic_cast else enable enum explicit export
extends extern external fallthrough false filter final finally fn for friend from fxgroup get goto groupshared highp if
impl implements import inline instanceof interface layout let loop lowp macro macro_rules match mediump meta mod module
move mut mutable namespace new nil noexcept noinline nointerpolation non_coherent noncoherent noperspective null nullptr
of operator override package packoffset partition pass patch pixelfragment precise precision premerge priv protected pub
public readonly ref regardless register reinterpret_cast require requires resource restrict return self set shared sizeof
smooth snorm static static_assert static_cast std struct subroutine super switch target template this thread_local throw
trait true try type typedef typeid typename typeof union unless unorm unsafe unsized use using var varying virtual
volatile wgsl where while with writeonly yield`;

export const isIdentifier = (name: unknown): name is string =>
  typeof name === 'string' && /^_?[A-Za-z]\w*$/.test(name) && !RESERVED.split(/\s/).includes(name);

/** The predeclared names that the text of a product relies on. */
export const isBuiltInOfProduct = (name: string): boolean =>
  /^(abs|array|dot|select|[fiu]32|vec3[fiu]|mat3x3f)$/.test(name);

/** Those that the text of any formula may rely on. */
export const isBuiltIn = (name: string): boolean =>
  isBuiltInOfProduct(name) ||
  /^(bitcast|vec[24][fiu]|mat4x4f|min|max|sqrt|exp|log|pow|round|sin|cos|atan2)$/.test(name);
