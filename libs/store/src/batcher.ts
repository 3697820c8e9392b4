interface Waiting<Request, Answer> {
  request: Request;
  resolve: (answer: Answer | Promise<Answer>) => void;
  reject: (error: unknown) => void;
}

/**
 * Serves the requests for one key a group at a time: those that come while one group is served form the next.
 * So a crowd costs little more than one caller, and nobody gets an answer that was begun before they asked.
 */
export class Batcher<Request, Answer> {
  private readonly queues = new Map<string, Waiting<Request, Answer>[]>();

  constructor(private readonly serve: (key: string, requests: Request[]) => Promise<(Answer | Promise<Answer>)[]>) {}

  join(key: string, request: Request): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const queue = this.queues.get(key);
      if (queue) queue.push({ request, resolve, reject });
      else void this.run(key, [{ request, resolve, reject }]);
    });
  }

  private async run(key: string, queue: Waiting<Request, Answer>[]): Promise<void> {
    this.queues.set(key, queue);
    while (queue.length) {
      const group = queue.splice(0);
      try {
        const answers = await this.serve(
          key,
          group.map(({ request }) => request),
        );
        group.forEach(({ resolve }, index) => resolve(answers[index]));
      } catch (error) {
        for (const { reject } of group) reject(error);
      }
    }
    this.queues.delete(key);
  }
}
