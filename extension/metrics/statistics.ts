/** A copy of the values from `from` up to `to`, without gaps and infinities. */
export function finite(values: Float64Array, from: number, to: number): Float64Array {
  const kept = values.slice(from, to);
  let length = 0;
  for (let index = 0; index < kept.length; index++) {
    const value = kept[index] as number;
    if (Number.isFinite(value)) kept[length++] = value;
  }
  return kept.subarray(0, length);
}

/** The value at this rank, by quickselect. It reorders `values`; NaN if there are none. */
export function quantile(values: Float64Array, rank: number): number {
  const wanted = Math.round(rank * (values.length - 1));
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[(low + high) >> 1] as number;
    let left = low;
    let right = high;
    while (left <= right) {
      while ((values[left] as number) < pivot) left++;
      while ((values[right] as number) > pivot) right--;
      if (left > right) break;
      const swapped = values[left] as number;
      values[left++] = values[right] as number;
      values[right--] = swapped;
    }
    if (wanted <= right) high = right;
    else if (wanted >= left) low = left;
    else break;
  }
  return values[wanted] ?? Number.NaN;
}

export function median(values: Float64Array): number {
  return quantile(values, 0.5);
}
