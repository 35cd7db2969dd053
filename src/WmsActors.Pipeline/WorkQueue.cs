using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using Akka.Actor;

namespace WmsActors.Pipeline;

/// <summary>
/// A bounded queue in front of an actor. Unlike a mailbox it tells the writer when it is full, and keeps its
/// items while the actor restarts.
/// </summary>
internal sealed class WorkQueue<T>(int capacity)
{
    private readonly ConcurrentQueue<T> _items = new();
    private volatile IActorRef? _reader;
    private int _count;
    private int _isAnnounced;

    public int Count => Volatile.Read(ref _count);

    /// <summary>Makes this actor the one that is sent <see cref="WorkWaiting"/>.</summary>
    public void Attach(IActorRef reader)
    {
        _reader = reader;
        reader.Tell(WorkWaiting.Instance, ActorRefs.NoSender);
    }

    public bool TryAdd(T item)
    {
        if (Interlocked.Increment(ref _count) > capacity)
        {
            Interlocked.Decrement(ref _count);
            return false;
        }

        _items.Enqueue(item);
        if (Interlocked.Exchange(ref _isAnnounced, 1) == 0)
            _reader?.Tell(WorkWaiting.Instance, ActorRefs.NoSender);
        return true;
    }

    /// <summary>The items that are waiting now. Later ones are announced anew, so a busy writer cannot hold the reader.</summary>
    public IEnumerable<T> Take()
    {
        Interlocked.Exchange(ref _isAnnounced, 0);
        for (var left = Volatile.Read(ref _count); left > 0 && TryTake(out var item); left--)
            yield return item;
    }

    private bool TryTake([MaybeNullWhen(false)] out T item)
    {
        if (!_items.TryDequeue(out item))
            return false;
        Interlocked.Decrement(ref _count);
        return true;
    }
}

internal sealed record WorkWaiting
{
    public static WorkWaiting Instance { get; } = new();
}
