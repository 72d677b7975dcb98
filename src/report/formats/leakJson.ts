import { nobodyLeaks, trendOf } from '../../guidance/leaks';
import type { SourceFrame, Warning } from '../../model/warning';
import { relativeTo } from '../../project/paths';

/** The `listeners` of a warning in the JSON report. docs/command.md describes each field. */
export function leakJson(warning: Warning, folder: string) {
  const { leak, growth } = warning;
  if (!leak) return null;
  const placeOf = ({ file, line, column, package: owner }: SourceFrame) => ({
    file: relativeTo(folder, file),
    line,
    column,
    package: owner ? { name: owner.name, version: owner.version ?? null } : null,
  });
  return {
    count: leak.count,
    holders: leak.holders.map(({ count, name, feature, places }) => ({
      count,
      name: name || null,
      through: feature ?? null,
      places: places.map(placeOf),
    })),
    nobodyLeaks: nobodyLeaks(warning),
    trend: trendOf(warning),
    peak: growth?.peak ?? leak.count,
    left: growth?.left ?? null,
  };
}
