/** The child's side of a `Respondent`. */
export function answerWith<Question>(answer: (question: Question) => Promise<object>): void {
  process.on('message', async (question: Question) => process.send?.(await answer(question)));
  process.once('disconnect', () => process.exit());
}
