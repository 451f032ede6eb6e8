// A context that makes the choices for a real GPU, on whatever adapter the tests have.
import { createContext } from 'rank23';
import { AMD } from '../../bench/compiled/trace.js';
import { overriding } from '../../bench/overriding.js';

export const namedAmd = (device) => overriding(device, { adapterInfo: AMD });

export const asHardware = ({ device }, options) => createContext({ ...options, device: namedAmd(device) });
