use crate::console;
use crate::destination::Overwrite;
use crate::exit::bad_input;
use oad_network::{Chain, Shape, Size};
use std::path::PathBuf;
use std::process::ExitCode;

/// Write a random network with one of the thesis's four value chains, or with another shape
///
/// The same flags always give the same network.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[arg(value_enum, ignore_case = true)]
    chain: ChainName,
    /// The numbers of suppliers, producers, warehouses and customers
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    size: SizeName,
    /// In place of the size's number
    #[arg(long, value_name = "N")]
    suppliers: Option<usize>,
    /// In place of the size's number
    #[arg(long, value_name = "N")]
    producers: Option<usize>,
    /// In place of the size's number
    #[arg(long, value_name = "N")]
    warehouses: Option<usize>,
    /// In place of the size's number
    #[arg(long, value_name = "N")]
    customers: Option<usize>,
    /// Picks one of the networks of this chain and size
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// A folder for CSV files, a .json file or an .xlsx file [default: JSON on standard output]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ChainName {
    /// One step and 3 commodities
    Simple,
    /// A line of 5 steps and 8 commodities
    Linsingl,
    /// Three lines, with 15 steps and 24 commodities
    Linmulti,
    /// An assembly of 43 steps and 74 commodities
    Complex,
    /// 20 products on five continents, with 10 ports, shared capacities and protection
    Global,
    /// Modules and materials, each with four makers that can fail
    Tiers,
    /// Warehouses with shared capacities and protection
    Retail,
    /// Events that hit all the sites of a region
    Storms,
    /// Roads that have capacities and can be cut
    Roads,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum SizeName {
    /// 10, 5, 5 and 10
    #[default]
    Small,
    /// 30, 15, 15 and 50
    Medium,
    /// 50, 25, 25 and 200
    Large,
    /// 150, 60, 80 and 2,000
    Huge,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let named = match args.size {
        SizeName::Small => Size::SMALL,
        SizeName::Medium => Size::MEDIUM,
        SizeName::Large => Size::LARGE,
        SizeName::Huge => Size::HUGE,
    };
    let size = Size {
        suppliers: args.suppliers.unwrap_or(named.suppliers),
        producers: args.producers.unwrap_or(named.producers),
        warehouses: args.warehouses.unwrap_or(named.warehouses),
        customers: args.customers.unwrap_or(named.customers),
    };
    let chain = |chain| oad_network::generate(chain, size, args.seed);
    let shape = |shape| oad_network::generate_shape(shape, size, args.seed);
    let tables = match args.chain {
        ChainName::Simple => chain(Chain::Simple),
        ChainName::Linsingl => chain(Chain::LinSingl),
        ChainName::Linmulti => chain(Chain::LinMulti),
        ChainName::Complex => chain(Chain::Complex),
        ChainName::Global => shape(Shape::Global),
        ChainName::Tiers => shape(Shape::Tiers),
        ChainName::Retail => shape(Shape::Retail),
        ChainName::Storms => shape(Shape::Storms),
        ChainName::Roads => shape(Shape::Roads),
    };
    let tables = tables.map_err(bad_input)?;
    match &args.out {
        Some(path) => {
            args.overwrite.write(&tables, path)?;
            console::say(format_args!("Wrote {} rows of invented data to {}", tables.row_count(), path.display()))?;
        }
        None => console::write_out(|out| tables.write_json(out))?,
    }
    Ok(ExitCode::SUCCESS)
}
