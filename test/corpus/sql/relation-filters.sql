-- { users(where: { team: {}, posts: { every: { scopes: [live] } }, comments: { count: { gt: 0 } } }) { name } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (
  select coalesce(to_json(t1."name"::text)::text, 'null') as v
  from "public"."users" t1
  where
   t1."deleted_at" is null and exists (select 1 from "public"."teams" t2 where t2."code" = t1."team_code")
   and not exists (
    select 1 from "public"."posts" t3 where t3."user_id" = t1."id" and t3."deleted_at" is null and ((t3."status" = $1::text) is not true))
   and (select count(*) from "public"."comments" t4 where t4."user_id" = t1."id" and t4."deleted_at" is null) > $2::bigint
  order by t1."id" limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(cast('' as char(16777216) character set utf8mb4), if(p5.c1 is null, 'null', json_quote(convert(p5.c1 using utf8mb4)))) as v
from (
  select t1.`id` as c0, t1.`name` as c1
  from `users` t1
  where
   t1.`deleted_at` is null and exists (select 1 from `teams` t2 where t2.`code` = t1.`team_code`)
   and not exists (
    select 1
    from `posts` t3
    where
     t3.`user_id` = t1.`id` and t3.`deleted_at` is null
     and if(charset(t3.`status`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t3.`status`)))))
     and ((t3.`status` = convert(? using `utf8mb4`) collate `utf8mb4_bin`) is not true))
   and (select count(*) from `comments` t4 where t4.`user_id` = t1.`id` and t4.`deleted_at` is null) > cast(? as signed)
  order by t1.`id` limit 100001) p5
order by p5.c0;

-- mariadb
select concat(cast('' as char(16777216) character set utf8mb4), if (p5.c1 is null, 'null', json_quote(convert (p5.c1 using utf8mb4)))) as v
from (
  select t1.`id` as c0, t1.`name` as c1
  from `users` t1
  where
   t1.`deleted_at` is null and exists (select 1 from `teams` t2 where t2.`code` = t1.`team_code`)
   and not exists (
    select 1
    from `posts` t3
    where
     t3.`user_id` = t1.`id` and t3.`deleted_at` is null
     and if (charset (t3.`status`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t3.`status`)))))
     and ((t3.`status` = convert (? using `utf8mb4`) collate `utf8mb4_bin`) is not true))
   and (select count(*) from `comments` t4 where t4.`user_id` = t1.`id` and t4.`deleted_at` is null) > cast(? as signed)
  order by t1.`id` limit 100001) p5
order by p5.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (
  select json_quote(cast(p5.c1 as text)) as v
  from (
    select t1."id" as c0, t1."name" as c1
    from "users" t1
    where
     (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
     and exists (select 1 from "teams" t2 where (random() & 255 or joinery_tick (t2."code")) and t2."code" = t1."team_code")
     and not exists (
      select 1
      from "posts" t3
      where
       (random() & 255 or joinery_tick (t3."id")) and t3."user_id" = t1."id" and t3."deleted_at" is null and ((t3."status" = ?) is not true)
     )
     and (
      select count(*) from "comments" t4
      where (random() & 255 or joinery_tick (t4."id")) and t4."user_id" = t1."id" and t4."deleted_at" is null) > cast(? as integer)
    order by t1."id" limit 100001) p5
  order by p5.c0 limit -1 offset 0) r;
