{{- if .Values.prometheus.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ include "spanquote.name" . }}
  {{- include "spanquote.metadata" . | nindent 2 }}
    {{- with .Values.prometheus.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  # Gives job="spanquote", which the alerts look for.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {{- include "spanquote.selector" . | nindent 6 }}
  podMetricsEndpoints:
    - port: admin
      path: /metrics
      interval: 30s
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "spanquote.name" . }}
  {{- include "spanquote.metadata" . | nindent 2 }}
    {{- with .Values.prometheus.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  groups:
    - name: spanquote
      rules:
        - alert: SpanquoteDown
          expr: absent(up{job="spanquote"} == 1)
          for: 3m
          labels:
            severity: critical
          annotations:
            summary: No spanquote pod answers.

        # The series starts at 1 with the first such call, which increase() alone would miss.
        - alert: SpanquoteDataLoss
          expr: |-
            sum(
              increase(spanquote_calls_total{code="DATA_LOSS"}[15m]) > 0
              or (
                spanquote_calls_total{code="DATA_LOSS"}
                unless spanquote_calls_total{code="DATA_LOSS"} offset 15m
              )
            )
          labels:
            severity: critical
          annotations:
            summary: A stored instance is damaged. Load the same map again to repair it.

        # Pods stay ready through an outage of the store, so probes do not show it.
        - alert: SpanquoteStoreFailing
          expr: sum(rate(spanquote_store_operations_total{outcome="error"}[5m])) > 0
          for: 10m
          labels:
            severity: critical
          annotations:
            summary: The store is unreachable or full. The pods' logs give the cause.

        - alert: SpanquoteCallsUnavailable
          expr: |-
            sum(rate(spanquote_calls_total{code="UNAVAILABLE"}[5m]))
              > 0.05 * sum(rate(spanquote_calls_total[5m]))
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: Over 5% of calls are turned away. If the store is well, add memory or replicas.

        - alert: SpanquoteConnectionsRefused
          expr: sum(rate(spanquote_refused_connections_total[5m])) > 0
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: Pods are at --max-connections. Raise it, or add replicas.
{{- end }}
