// Draws the bodies straight from the buffer that the library writes.
import type { Batch } from 'rank23';
import type { Grid } from './bodies.js';
import code from './boxes.wgsl?raw';

export type Draw = (encoder: GPUCommandEncoder, orientations: Batch, grid: Grid) => void;

/** The widest grid of `drawn` staggered cells that still covers the canvas. */
export function gridFor(canvas: HTMLCanvasElement, drawn: number): Grid {
  const aspect = canvas.clientWidth / canvas.clientHeight || 2;
  let columns = Math.ceil(Math.sqrt(drawn * aspect));
  while (columns > 2 && (Math.floor(drawn / columns) - 0.5) * 0.866 * aspect < columns - 1) columns--;
  return { columns, drawn };
}

/** A software adapter is spared antialiasing and dense screens. */
export async function createRenderer(device: GPUDevice, canvas: HTMLCanvasElement, software: boolean): Promise<Draw> {
  const format = navigator.gpu.getPreferredCanvasFormat();
  const surface = canvas.getContext('webgpu') as GPUCanvasContext;
  surface.configure({ device, format });
  const sampleCount = software ? 1 : 4;
  const module = device.createShaderModule({ code });
  const attributes = [0, 1, 2].map((column): GPUVertexAttribute => ({
    shaderLocation: column,
    offset: 12 * column,
    format: 'float32x3',
  }));
  const pipeline = await device.createRenderPipelineAsync({
    layout: 'auto',
    vertex: { module, buffers: [{ arrayStride: 36, stepMode: 'instance', attributes }] },
    fragment: { module, targets: [{ format }] },
    multisample: { count: sampleCount },
  });
  const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const group = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: [{ binding: 0, resource: { buffer } }],
  });
  let samples: GPUTexture | undefined;

  return (encoder, orientations, { columns, drawn }) => {
    const density = Math.min(devicePixelRatio, software ? 1.5 : 2);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) =>
      Math.max(1, Math.round(size * density)),
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    if (!software && (samples?.width !== width || samples.height !== height)) {
      samples?.destroy();
      samples = device.createTexture({
        size: [width, height],
        format,
        sampleCount,
        usage: GPUTextureUsage.RENDER_ATTACHMENT,
      });
    }
    device.queue.writeBuffer(buffer, 0, Float32Array.of(columns, width / height));
    const screen = surface.getCurrentTexture().createView();
    const target = samples ? { view: samples.createView(), resolveTarget: screen } : { view: screen };
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ ...target, loadOp: 'clear', storeOp: 'store', clearValue: [0.07, 0.082, 0.122, 1] }],
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.setVertexBuffer(0, orientations.buffer);
    pass.draw(18, drawn);
    pass.end();
  };
}
