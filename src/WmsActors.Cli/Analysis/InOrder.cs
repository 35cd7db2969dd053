using System.Runtime.ExceptionServices;

namespace WmsActors.Cli.Analysis;

internal static class InOrder
{
    /// <summary>
    /// Runs jobs on the thread pool while the next ones are being made, and gives their results in order. If making a job
    /// fails, as on a file that is broken half way, the results before it come first; PLINQ would drop them.
    /// </summary>
    /// <param name="ahead">The most jobs whose results have not been given yet.</param>
    public static IEnumerable<T> Run<T>(IEnumerable<Func<T>> jobs, int ahead)
    {
        var running = new Queue<Task<T>>();
        using var source = jobs.GetEnumerator();
        ExceptionDispatchInfo? failure;
        while (TryMoveNext(source, out failure))
        {
            running.Enqueue(Task.Run(source.Current));
            while (running.TryPeek(out var oldest) && (oldest.IsCompleted || running.Count >= ahead))
                yield return running.Dequeue().GetAwaiter().GetResult();
        }

        foreach (var job in running)
            yield return job.GetAwaiter().GetResult();
        failure?.Throw();
    }

    private static bool TryMoveNext<T>(IEnumerator<T> source, out ExceptionDispatchInfo? failure)
    {
        try
        {
            failure = null;
            return source.MoveNext();
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
            return false;
        }
    }
}
