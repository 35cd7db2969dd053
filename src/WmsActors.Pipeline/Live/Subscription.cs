using System.Threading.Channels;

namespace WmsActors.Pipeline.Live;

/// <summary>A bounded queue of what happens from now on. When it is full the oldest item goes, so no writer ever waits.</summary>
public sealed class Subscription<T> : IDisposable
{
    private readonly Channel<T> _items;
    private readonly Action<Subscription<T>> _unsubscribe;
    private long _dropped;

    internal Subscription(int capacity, Action<Subscription<T>> unsubscribe)
    {
        _items = Channel.CreateBounded<T>(new(capacity) { FullMode = BoundedChannelFullMode.DropOldest }, _ => Miss(1));
        _unsubscribe = unsubscribe;
    }

    /// <summary>It ends when the node has stopped, or this is disposed.</summary>
    public ChannelReader<T> Reader => _items.Reader;

    /// <summary>How many items the reader will never get, because it was too slow or they did not reach this node.</summary>
    public long Dropped => Interlocked.Read(ref _dropped);

    public void Dispose()
    {
        _unsubscribe(this);
        _items.Writer.TryComplete();
    }

    internal void Add(T item) => _items.Writer.TryWrite(item);

    internal void Miss(long count) => Interlocked.Add(ref _dropped, count);
}

/// <summary>The subscriptions to one kind of item.</summary>
internal sealed class Subscribers<T>
{
    private ImmutableArray<Subscription<T>> _all = [];
    private volatile bool _hasEnded;

    public Subscription<T> Subscribe(int capacity)
    {
        var subscription = new Subscription<T>(capacity, gone => ImmutableInterlocked.Update(ref _all, all => all.Remove(gone)));
        ImmutableInterlocked.Update(ref _all, all => all.Add(subscription));
        if (_hasEnded)
            subscription.Dispose();
        return subscription;
    }

    public void Add(T item)
    {
        foreach (var subscription in _all)
            subscription.Add(item);
    }

    public void Miss(long count)
    {
        foreach (var subscription in _all)
            subscription.Miss(count);
    }

    public void End()
    {
        _hasEnded = true;
        foreach (var subscription in ImmutableInterlocked.InterlockedExchange(ref _all, []))
            subscription.Dispose();
    }
}
