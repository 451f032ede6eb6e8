// One box for each instance, in its own cell of a staggered grid. The matrix comes in as vertex
// attributes, because compatibility mode has no storage buffers in vertex shaders.

struct Grid { columns: f32, aspect: f32 }
@group(0) @binding(0) var<uniform> grid: Grid;

struct Vertex {
  @builtin(position) position: vec4f,
  @location(0) colour: vec3f,
}

@vertex
fn vertex(
  @builtin(vertex_index) index: u32,
  @builtin(instance_index) body: u32,
  @location(0) x: vec3f,
  @location(1) y: vec3f,
  @location(2) z: vec3f,
) -> Vertex {
  // Only three faces can be seen, one along each axis, and they never hide each other.
  let face = index / 6u;
  let axis = vec3f(vec3u(face) == vec3u(0u, 1u, 2u));
  let rotation = mat3x3f(x, y, z);
  let side = select(-1.0, 1.0, (rotation * axis).z > 0.0);
  let corner = vec2f((vec2u(0x32u, 0x2cu) >> vec2u(index % 6u)) & vec2u(1u)) * 2.0 - 1.0;
  let point = rotation * ((side * axis + corner.x * axis.zxy + corner.y * axis.yzx) * vec3f(0.35, 0.27, 0.22));

  let columns = u32(grid.columns);
  let row = body / columns;
  let centre = vec2f(f32(body % columns) + 0.5 * f32(row % 2u), 0.866 * f32(row));
  let place = (centre + vec2f(point.x, -point.y)) / (grid.columns - 1.0) * vec2f(1.0, grid.aspect);

  let paint = mat3x3f(0.93, 0.39, 0.32, 0.96, 0.72, 0.25, 0.17, 0.70, 0.64) * axis;
  let light = max(dot(side * (rotation * axis), vec3f(-0.36, 0.48, 0.8)), 0.0);
  return Vertex(vec4f(2.0 * place.x - 1.0, 1.0 - 2.0 * place.y, 0.0, 1.0), mix(vec3f(0.1, 0.11, 0.2), paint, 0.3 + 0.75 * light));
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4f {
  return vec4f(in.colour, 1.0);
}
