using WmsActors.Spectroscopy.ClosedForms;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>The ways from a signal to a line's area.</summary>
public enum RetrievalMethod
{
    /// <summary>A fit of the harmonic profiles with all listed lines, seeded by the closed form.</summary>
    Refined,

    /// <summary>The paper's closed form, from three or more peaks (equations 17 to 26).</summary>
    EvenHarmonics,

    /// <summary>The closed form for a Lorentzian line, from two or more peaks (equations 27 to 29).</summary>
    Lorentz,

    /// <summary>The closed form for a Gaussian line, from two or more peaks (equations 27, 28 and 30).</summary>
    Gauss,

    /// <summary>A Lorentzian line from the 0f, 2f and 4f peaks.</summary>
    ZeroTwoFour,

    /// <summary>A fit of the 1f-normalised 2f waveform. It needs the samples, so an observation cannot serve it.</summary>
    Fit2f1f,
}

/// <summary>The names and needs of the methods.</summary>
public static class RetrievalMethods
{
    private static readonly string[] Names = ["refined", "even-harmonics", "lorentz", "gauss", "zero-two-four", "fit-2f1f"];

    /// <summary>The name used on the command line and in result records.</summary>
    public static string Name(this RetrievalMethod method) => Names[(int)method];

    /// <summary>The method of that name, or null.</summary>
    public static RetrievalMethod? Find(string name) => Array.IndexOf(Names, name) is >= 0 and var index ? (RetrievalMethod)index
        : null;

    /// <summary>Why the method cannot work with these orders, or null if it can.</summary>
    public static string? ProblemWith(this RetrievalMethod method, IReadOnlyCollection<int> orders) => method switch
    {
        _ when orders.Any(order => order > HarmonicBasis.MaxOrder) =>
            $"the highest order that can be used is {HarmonicBasis.MaxOrder}",
        RetrievalMethod.EvenHarmonics when orders.Count < 3 => "even-harmonics needs three or more even orders, such as 2,4,6",
        RetrievalMethod.ZeroTwoFour when !orders.Contains(2) || !orders.Contains(4) => "zero-two-four needs orders 2 and 4",
        _ when orders.Count < 2 => $"{method.Name()} needs two or more even orders, such as 2,4",
        _ => null,
    };
}
