namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>The status signals of NAMUR NE 107, from best to worst.</summary>
public enum ResultStatus
{
    /// <summary>The values are valid.</summary>
    Good,

    /// <summary>The values are valid, but the instrument needs attention.</summary>
    Maintenance,

    /// <summary>The values may be outside their documented error.</summary>
    OutOfSpec,

    /// <summary>The instrument is being worked on, and its values do not describe the process.</summary>
    Check,

    /// <summary>There are no valid values.</summary>
    Failure,
}

/// <summary>The names of the statuses.</summary>
public static class ResultStatuses
{
    private static readonly string[] Names = ["good", "maintenance", "out_of_spec", "check", "failure"];

    /// <summary>The name used in result records.</summary>
    public static string Name(this ResultStatus status) => Names[(int)status];
}
