// The paper's program for the 3×3 product.
import { negate, productProgram, sum, times, type Program, type Term } from './program.js';

// Table 2 of Mårtensson, Stankovski Wagner and Stapleton, "A Rank 23 Algorithm for Multiplying
// 3×3 Matrices with an Arithmetic Complexity of 59". Each line is a sum or a product of two sums.
// The lines are the paper's, ordered so that few values are alive at once, which spares registers.
const TABLE_2 = `t1 = A1-A7
u0 = B2+B5
u3 = B4+B5
M0 = A1*B4
u1 = B4+u0
M13 = A1*B3
u2 = B1+u1
M1 = A0*B1
u4 = B3-u0
M7 = t1*u0
t4 = A6+t1
M10 = (A0-t4)*B2
M12 = t4*u1
v0 = M0-M12
M6 = A0*B0
M17 = A3*(B0+u2)
t0 = A3+A6
M22 = t0*(B0+B6+u4)
M14 = (t0+t1)*u4
t3 = A7-t0
M15 = (A4+t3)*(B3-B5+B8)
M9 = A4*B3
v3 = M14-M13
v7 = M15+v3
M21 = (A6-A8)*u2
t2 = A4+A5
M18 = (A3-t2)*u3
t6 = t2+t3
u5 = B8-u3
t5 = A8-t0
M8 = A5*(B6+B7+u5)
M4 = (A5+t5)*B6
M11 = t5*(B6-u2)
M19 = A8*(B7+u2)
C7 = M7+M19+M21+v0
v2 = M11-M21
M16 = t6*u5
v1 = M16+v0
M2 = (A8+t6)*B8
M3 = (A2-A8)*B8
M5 = A2*B7
C1 = M0+M1+M5
M20 = A2*B6
C0 = M6+M13+M20
v4 = M18-v1
v5 = M2+v4
C2 = M3+M10+v5
C5 = M9-v4-v7
v6 = M4+M9
C4 = M8-v1+v2-v6+v7
v8 = M17-v2
C6 = -M7+M22-v3-v8
C3 = v6+v8
C8 = -M7+v5`;

const readSum = (text: string): Term =>
  sum(...text.match(/-?\w+/g)!.map((name) => (name[0] === '-' ? negate(name.slice(1)) : name)));

/** The paper's program: 23 multiplications and 59 additions. */
export const RANK23: Program = productProgram(
  TABLE_2.split('\n').map((line) => {
    const [name, value] = line.split(' = ');
    return { name, value: value.split('*').map(readSum).reduce(times) };
  }),
);
