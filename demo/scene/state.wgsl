// What the lighting reads of the simulation. Lengths are in cells, and masses in particles.

struct Particle {
  position: vec3f,
  Jp: f32,
  velocity: vec3f,
  snow: f32,
  F: mat3x3f,
  colour: vec3f,
  size: f32,
}

struct World {
  nodes: vec3u,
  // The nodes that lie behind each wall.
  margin: f32,
  // The cells in a unit of length.
  resolution: f32,
  // The mass of a cell full of material at rest.
  density: f32,
}

@group(0) @binding(0) var<uniform> world: World;
@group(0) @binding(1) var<storage> particles: array<Particle>;
// The velocity and the mass of each node.
@group(0) @binding(2) var<storage> nodes: array<vec4f>;

fn nodeIndex(node: vec3u) -> u32 {
  return node.x + world.nodes.x * (node.y + world.nodes.y * node.z);
}

fn farCorner() -> vec3f {
  return vec3f(world.nodes - 1u) - world.margin;
}
