//! The command line: arguments, start-up and shutdown.

mod check;
mod console;
mod demo;
mod doctor;
mod folder;
mod form_options;
mod forms;
mod import;
mod options;
mod profiles;
mod render;
mod serve;

use std::{
    io::{self, IsTerminal},
    process::ExitCode,
};

use clap::{
    ArgAction, Command, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum,
    builder::BoolishValueParser,
};
use console::{CliError, Result, print};
use tracing_subscriber::{filter::Targets, prelude::*};

use crate::{
    forms::{form_schema, item_schema},
    http, pdf,
};

/// Live XML and JSON menus, a GraphQL API and forms over a TYPO3 database.
#[derive(Parser)]
#[command(name = "t3gate", version, after_help = "To see it work, run: t3gate demo")]
struct Cli {
    #[command(subcommand)]
    command: CliCommand,
    /// The minimum log level: error, warn, info or debug
    #[arg(long, global = true, default_value = "info", value_name = "LEVEL", help_heading = "Logging")]
    log_level: tracing::Level,
    /// The format of the log lines on standard error
    #[arg(long, global = true, default_value = "text", value_name = "FORMAT", help_heading = "Logging")]
    log_format: LogFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
enum CliCommand {
    /// Serve a built-in sample site; nothing else is needed
    Demo(demo::Arguments),
    /// Run the gateway
    Serve(Box<serve::Arguments>),
    /// Print one XML document
    Render(render::Arguments),
    /// Check a profile's TypoScript or a form's YAML
    Check(check::Arguments),
    /// Turn the dre_pt2xml setups in sys_template into profiles
    Import(import::Arguments),
    /// Show what is detected in a database, and why a page does or does not appear
    Doctor(doctor::Arguments),
    /// Copy the stored profiles to or from a folder
    #[command(subcommand)]
    Profiles(profiles::ProfilesCommand),
    /// Copy the stored forms to or from a folder, or convert one from EXT:form
    #[command(subcommand)]
    Forms(forms::FormsCommand),
    /// Print a description of one of the interfaces
    Schema { interface: Interface },
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// The gateway starts this for each PDF
    #[command(name = pdf::COMMAND, hide = true)]
    ConvertPdf { seconds: usize, mib: usize },
}

#[derive(Clone, Copy, ValueEnum)]
enum Interface {
    /// The GraphQL schema as SDL
    Graphql,
    /// The routes of menus and forms as OpenAPI
    Openapi,
    /// A form's YAML as JSON Schema
    Form,
    /// A repository item's YAML as JSON Schema
    RepositoryItem,
}

/// Runs the `t3gate` command with this process's arguments.
pub fn run() -> ExitCode {
    let cli = Cli::from_arg_matches(&with_environment(Cli::command()).get_matches())
        .unwrap_or_else(|error| error.exit());
    let filter = Targets::new().with_target("t3gate", cli.log_level);
    let logger =
        tracing_subscriber::fmt().with_max_level(cli.log_level).with_writer(io::stderr).with_target(false);
    // Both fail only if an embedding program has set its own, which is then kept.
    let _ = match cli.log_format {
        LogFormat::Text => logger.with_ansi(io::stderr().is_terminal()).finish().with(filter).try_init(),
        LogFormat::Json => {
            logger.json().flatten_event(true).with_span_list(false).finish().with(filter).try_init()
        }
    };
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds without cmake")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let mut builder = match cli.command {
        // Each thread would count against its memory limit.
        CliCommand::ConvertPdf { .. } => tokio::runtime::Builder::new_current_thread(),
        _ => tokio::runtime::Builder::new_multi_thread(),
    };
    // A thread keeps the memory of its last large job until it ends.
    builder.enable_all().thread_keep_alive(std::time::Duration::from_millis(2));
    let done = builder.build().map_err(CliError::from).and_then(|runtime| {
        let done = runtime.block_on(cli.command.run());
        runtime.shutdown_timeout(std::time::Duration::from_secs(1));
        done
    });
    done.unwrap_or_else(|CliError(cause)| {
        eprintln!("error: {cause}");
        ExitCode::FAILURE
    })
}

/// Lets every flag also come from `T3GATE_<FLAG>`. Help never shows the values, since some are secret.
fn with_environment(command: Command) -> Command {
    let command = command.mut_args(|argument| {
        let Some(flag) = argument.get_long() else { return argument };
        let variable = &*format!("T3GATE_{}", flag.to_uppercase().replace('-', "_")).leak();
        let is_switch = matches!(argument.get_action(), ArgAction::SetTrue);
        let argument = argument.env(variable).hide_env_values(true);
        if is_switch { argument.value_parser(BoolishValueParser::new()) } else { argument }
    });
    command.mut_subcommands(with_environment)
}

impl CliCommand {
    async fn run(self) -> Result {
        match self {
            Self::Demo(arguments) => demo::run(arguments).await,
            Self::Serve(arguments) => serve::run(*arguments).await,
            Self::Render(arguments) => render::run(arguments).await,
            Self::Check(arguments) => check::run(arguments).await,
            Self::Import(arguments) => import::run(arguments).await,
            Self::Doctor(arguments) => doctor::run(arguments).await,
            Self::Profiles(command) => profiles::run(command).await,
            Self::Forms(command) => forms::run(command).await,
            Self::Schema { interface: Interface::Graphql } => print(crate::graphql::sdl()),
            Self::Schema { interface: Interface::Openapi } => print(http::OPENAPI),
            Self::Schema { interface: Interface::Form } => print(form_schema()),
            Self::Schema { interface: Interface::RepositoryItem } => print(item_schema()),
            Self::ConvertPdf { seconds, mib } => {
                Ok(pdf::work(pdf::Limits { seconds, mib }).map(|()| ExitCode::SUCCESS)?)
            }
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "t3gate", &mut script);
                print(script)
            }
        }
    }
}
