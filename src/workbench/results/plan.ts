import { type Plan, planOf, type Query } from '../client/query.ts';
import { awaiting, button, div, element, fill, note } from '../dom.ts';

const planText = ({ text }: Plan): HTMLElement => element('pre', { class: 'plan', tabindex: 0 }, text);

/** A query's plan, which is fetched unless it is given, and on request the plan with its real figures. */
export function planView(query: Query, signal: AbortSignal, plan?: Plan): HTMLElement {
  const holder = div('scrolls');
  const show = (coming: Promise<Plan>): void => fill(holder, awaiting(coming.then(planText)));
  let analysis: AbortController | undefined;

  const analyze = button('Analyze', () => {
    if (analysis) return analysis.abort(new Error('The analysis was cancelled.'));
    analysis = new AbortController();
    analyze.textContent = 'Stop';
    show(
      planOf(query, 'analyze', AbortSignal.any([signal, analysis.signal])).finally(() => {
        analysis = undefined;
        analyze.textContent = 'Analyze';
      }),
    );
  });
  show(plan === undefined ? planOf(query, 'plan', signal) : Promise.resolve(plan));
  const hint = note('Runs the query, and sets the real rows and times beside the estimates.');
  return div('stack', div('actions bar', analyze, hint), holder);
}
