using Akka.Configuration;
using Akka.Dispatch;

namespace WmsActors.Pipeline;

/// <summary>
/// An executor whose threads start as they are needed, and sleep as soon as they are idle. Akka's own spin first, which
/// cost a quarter of a core on a node with 32 cards.
/// </summary>
/// <remarks>Its queue holds each of the dispatcher's mailboxes at most once.</remarks>
internal sealed class SleepingThreads(string id, int mostThreads) : ExecutorService(id)
{
    private readonly Queue<IRunnable> _work = new();
    private int _threads, _sleepers;
    private bool _isShutDown;

    public override void Execute(IRunnable run)
    {
        lock (_work)
        {
            _work.Enqueue(run);
            if (_sleepers > 0)
            {
                _sleepers--;
                Monitor.Pulse(_work);
            }
            else if (_threads < mostThreads)
            {
                _threads++;
                new Thread(Work) { IsBackground = true, Name = Id }.UnsafeStart();
            }
        }
    }

    public override void Shutdown()
    {
        lock (_work)
        {
            (_isShutDown, _sleepers) = (true, 0);
            Monitor.PulseAll(_work);
        }
    }

    private void Work()
    {
        while (Next() is { } run)
            run.Run();
    }

    private IRunnable? Next()
    {
        lock (_work)
        {
            while (_work.Count == 0 && !_isShutDown)
            {
                _sleepers++;
                Monitor.Wait(_work);
            }

            if (_work.TryDequeue(out var run))
                return run;
            _threads--;
            return null;
        }
    }

    /// <summary>Named in node.conf. <c>most-threads</c> is by default <see cref="Dispatchers.ArithmeticThreads"/>.</summary>
    internal sealed class Configurator(Config config, IDispatcherPrerequisites prerequisites)
        : ExecutorServiceConfigurator(config, prerequisites)
    {
        public override ExecutorService Produce(string id) =>
            new SleepingThreads(id, Config.GetInt("most-threads", Dispatchers.ArithmeticThreads));
    }
}
