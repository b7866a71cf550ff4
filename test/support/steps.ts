import { Budget } from './engine';

/** How many steps of work a task takes, which unlike its time is the same on any machine. */
export async function stepsOf(task: () => Promise<unknown>) {
  const charge = jest.spyOn(Budget.prototype, 'charge');
  await task();
  const steps = charge.mock.calls.reduce((sum, [, count]) => sum + count, 0);
  charge.mockRestore();
  return steps;
}
