namespace WmsActors.Formats.Captures;

/// <summary>What <c>wms inspect</c> tells of a channel. Empty cells are not counted.</summary>
public sealed record ChannelSummary(
    CaptureChannel Channel, long Count, double? IntervalS, double? First, double? Last, double? Mean)
{
    /// <summary>Reads the whole capture. Where it holds several recordings, each has its own summaries.</summary>
    public static IReadOnlyList<ChannelSummary> Of(Capture capture, Action<double>? progress = null)
    {
        var reader = capture.Read([.. Enumerable.Range(0, capture.Channels.Count)]);
        var summaries = new List<ChannelSummary>();
        var tallies = new Tally[capture.Channels.Count];
        var recording = 0;
        while (reader.ReadBlock() > 0)
        {
            if (reader.Recording != recording)
                Conclude();
            for (var channel = 0; channel < tallies.Length; channel++)
                tallies[channel].Add(reader[channel]);
            progress?.Invoke(reader.Progress);
        }

        Conclude();
        return summaries;

        void Conclude()
        {
            summaries.AddRange(capture.Channels.Select((channel, index) => tallies[index].Summary(
                recording == 0 ? channel : channel with { Name = $"{channel.Name} (recording {recording + 1})" },
                reader.IntervalOf(index)?.Seconds)));
            if (summaries.Count > Capture.MaxChannels)
                throw capture.TooManyChannels();
            Array.Clear(tallies);
            recording = reader.Recording;
        }
    }

    private struct Tally
    {
        private long _count;
        private double _first;
        private double _last;
        private double _sum;

        public void Add(ReadOnlySpan<double> values)
        {
            // Summing by blocks keeps the rounding error small over 10⁸ samples.
            var blockSum = 0.0;
            foreach (var value in values)
            {
                if (SampleReader.IsMissing(value))
                    continue;
                if (_count++ == 0)
                    _first = value;
                _last = value;
                blockSum += value;
            }

            _sum += blockSum;
        }

        public readonly ChannelSummary Summary(CaptureChannel channel, double? intervalS) =>
            _count == 0
                ? new(channel, 0, intervalS, null, null, null)
                : new(channel, _count, intervalS, _first, _last, _sum / _count);
    }
}
