//! Logs, and traces that follow a job from process to process.

use crate::config::{LogFormat, ServerConfig};
use crate::{bad_input, security, version};
use opentelemetry::KeyValue;
use opentelemetry::propagation::TextMapPropagator;
use opentelemetry::trace::TracerProvider;
use opentelemetry_otlp::{SpanExporter, WithTonicConfig};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::propagation::TraceContextPropagator;
use opentelemetry_sdk::trace::SdkTracerProvider;
use std::collections::HashMap;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;
use tonic::metadata::MetadataMap;
use tracing::{Level, Span};
use tracing_opentelemetry::OpenTelemetrySpanExt;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{EnvFilter, Layer, fmt};

const LAST_EXPORT: Duration = Duration::from_secs(1);

/// Sends the remaining spans when it is dropped.
pub(crate) struct Telemetry(Option<SdkTracerProvider>);

impl Telemetry {
    /// Call it inside the runtime, which the exporter uses.
    pub(crate) fn start(service: &'static str, config: &ServerConfig) -> anyhow::Result<Self> {
        let log = fmt::layer().with_writer(std::io::stderr).log_internal_errors(false);
        let log = match config.log_format {
            LogFormat::Text => log.with_target(false).with_ansi(std::io::stderr().is_terminal()).boxed(),
            LogFormat::Json => log.json().flatten_event(true).with_span_list(false).boxed(),
        };
        let log = log.with_filter(log_filter(&config.log_level)?);
        let provider = tracer_provider(service)?;
        let traces = provider.as_ref().map(|provider| {
            let ours = Targets::new().with_target(env!("CARGO_CRATE_NAME"), Level::INFO);
            tracing_opentelemetry::layer().with_tracer(provider.tracer("oad")).with_filter(ours)
        });
        tracing_subscriber::registry().with(log).with(traces).try_init()?;
        std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
        Ok(Self(provider))
    }
}

impl Drop for Telemetry {
    fn drop(&mut self) {
        if let Some(Err(error)) = self.0.as_ref().map(|provider| provider.shutdown_with_timeout(LAST_EXPORT)) {
            tracing::warn!("the last spans were not sent: {error}");
        }
    }
}

fn log_filter(text: &str) -> anyhow::Result<EnvFilter> {
    // To the library a bare word that is no level names a module, so a misspelt level would silence the log.
    let is_sound = |part: &str| part.contains('=') || part.parse::<tracing::level_filters::LevelFilter>().is_ok();
    let filter = EnvFilter::try_new(text).ok().filter(|_| text.split(',').all(is_sound));
    filter.ok_or_else(|| bad_input(format_args!("--log-level {text:?} is neither a level nor a list of module=level")))
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The variable for traces, or else the one for all signals.
fn otlp_variable(name: &str) -> Option<String> {
    variable(&format!("OTEL_EXPORTER_OTLP_TRACES_{name}")).or_else(|| variable(&format!("OTEL_EXPORTER_OTLP_{name}")))
}

fn tracer_provider(service: &'static str) -> anyhow::Result<Option<SdkTracerProvider>> {
    let is = |name, value: &str| variable(name).is_some_and(|found| found.eq_ignore_ascii_case(value));
    let is_off = is("OTEL_SDK_DISABLED", "true") || is("OTEL_TRACES_EXPORTER", "none");
    let Some(endpoint) = otlp_variable("ENDPOINT").filter(|_| !is_off) else { return Ok(None) };
    if let Some(protocol) = otlp_variable("PROTOCOL").filter(|protocol| protocol != "grpc") {
        return Err(bad_input(format_args!("OTEL_EXPORTER_OTLP_PROTOCOL must be grpc, not {protocol}")));
    }
    let mut exporter = SpanExporter::builder().with_tonic();
    if endpoint.starts_with("https:") {
        let [authority, cert, key] =
            ["CERTIFICATE", "CLIENT_CERTIFICATE", "CLIENT_KEY"].map(|name| otlp_variable(name).map(PathBuf::from));
        exporter =
            exporter.with_tls_config(security::client_tls(authority.as_deref(), cert.as_deref(), key.as_deref())?);
    }
    let exporter = exporter.build().map_err(|error| bad_input(format_args!("cannot export traces: {error}")))?;
    let mut resource = Resource::builder().with_attribute(KeyValue::new("service.version", version::RELEASE));
    let is_named = variable("OTEL_RESOURCE_ATTRIBUTES").is_some_and(|list| list.contains("service.name="));
    if variable("OTEL_SERVICE_NAME").is_none() && !is_named {
        resource = resource.with_service_name(service);
    }
    Ok(Some(SdkTracerProvider::builder().with_resource(resource.build()).with_batch_exporter(exporter).build()))
}

/// A place in a trace, as a W3C `traceparent`. Empty if there is no trace.
#[derive(Clone, Debug, Default)]
pub(crate) struct TraceParent(pub String);

impl TraceParent {
    const HEADER: &str = "traceparent";

    pub(crate) fn of(span: &Span) -> Self {
        let mut headers = HashMap::new();
        TraceContextPropagator::new().inject_context(&span.context(), &mut headers);
        Self(headers.remove(Self::HEADER).unwrap_or_default())
    }

    pub(crate) fn read(metadata: &MetadataMap) -> Self {
        Self(metadata.get(Self::HEADER).and_then(|value| value.to_str().ok()).unwrap_or_default().to_owned())
    }

    pub(crate) fn write(&self, metadata: &mut MetadataMap) {
        if let Some(value) = self.0.parse().ok().filter(|_| !self.0.is_empty()) {
            metadata.insert(Self::HEADER, value);
        }
    }

    /// Makes a span that has not been entered a child of this place.
    pub(crate) fn adopt(&self, span: Span) -> Span {
        let headers = HashMap::from([(Self::HEADER.to_owned(), self.0.clone())]);
        // It fails only when traces are off.
        let _ = span.set_parent(TraceContextPropagator::new().extract(&headers));
        span
    }
}
