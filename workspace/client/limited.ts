/**
 * Works on a few items at a time, and keeps their order. After a failure nothing new is started, and the error is thrown
 * once all that is under way has ended.
 */
export async function mapLimited<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const errors: unknown[] = [];
  let next = 0;
  const worker = async (): Promise<void> => {
    for (let index = next++; index < items.length && errors.length === 0; index = next++) {
      try {
        results[index] = await work(items[index] as T);
      } catch (error) {
        errors.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: 8 }, worker));
  if (errors.length > 0) throw errors[0];
  return results;
}
