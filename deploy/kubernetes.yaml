# Three nodes, for a PostgreSQL that you provide. Set the image below, and first make:
#   kubectl create configmap wms-plant --from-file=config/furnace
#   kubectl create secret generic wms-journal --from-literal=connection='Host=…;Database=wms;Username=wms;Password=…'
#   kubectl create secret generic wms-http --from-literal=token="$(openssl rand -hex 20)"
#   deploy/make-certificates.sh deploy/tls wms && kubectl create secret generic wms-tls --from-file=deploy/tls/wms
apiVersion: v1
kind: Service
metadata:
  name: wms
spec:
  clusterIP: None
  publishNotReadyAddresses: true # A node must resolve its own name before it can be ready.
  selector: { app: wms }
  ports:
    - { name: cluster, port: 4053 }
---
# The page, the API and the metrics, from whichever node is ready.
apiVersion: v1
kind: Service
metadata:
  name: wms-http
spec:
  selector: { app: wms }
  ports:
    - { name: https, port: 443, targetPort: https }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: wms
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: wms }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wms
spec:
  serviceName: wms
  replicas: 3
  podManagementPolicy: Parallel
  minReadySeconds: 20 # Time to join and take a share, before the next is replaced.
  selector:
    matchLabels: { app: wms }
  template:
    metadata:
      labels: { app: wms }
    spec:
      terminationGracePeriodSeconds: 90
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: wms }
      containers:
        - name: wms
          image: wms:0.1.0
          args:
            - run
            - --config=/etc/wms/plant.toml
            - --data=/var/lib/wms
            - --tls=/etc/wms-tls
            - --http=https://0.0.0.0:5443
            - --http-tls=/etc/wms-tls
            - --node=$(POD)
            - --listen=$(POD).wms:4053
            - --join=wms-0.wms:4053,wms-1.wms:4053,wms-2.wms:4053
          env:
            - name: POD
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            - name: WMS_JOURNAL
              valueFrom:
                secretKeyRef: { name: wms-journal, key: connection }
            - name: WMS_HTTP_TOKEN
              valueFrom:
                secretKeyRef: { name: wms-http, key: token }
          ports:
            - { name: cluster, containerPort: 4053 }
            - { name: https, containerPort: 5443 }
          startupProbe:
            httpGet: { path: /healthz, port: https, scheme: HTTPS }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /readyz, port: https, scheme: HTTPS }
            periodSeconds: 5
            timeoutSeconds: 3
          # Not /healthz: clients that used up the HTTP connections would then get a measuring node restarted.
          livenessProbe:
            tcpSocket: { port: cluster }
            periodSeconds: 20
          resources:
            # No CPU limit: a throttled node looks frozen to the others.
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /var/lib/wms }
            - { name: plant, mountPath: /etc/wms, readOnly: true }
            - { name: tls, mountPath: /etc/wms-tls, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: plant
          configMap: { name: wms-plant }
        - name: tls
          secret: { secretName: wms-tls, defaultMode: 0440 }
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 8Gi }
